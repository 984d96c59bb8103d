import { useScenarioComponent } from 'faultline/preact';
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Todo } from '../model.ts';
import { api } from './api.ts';
import { DayPlan } from './DayPlan.tsx';
import { Problem } from './feedback.tsx';
import { NewTodo } from './NewTodo.tsx';
import { TodoItem } from './TodoItem.tsx';
import { useTask } from './use-task.ts';

export function TodoList(): JSX.Element {
  const [todos, setTodos] = useState<Todo[]>([]);
  const { emit, methods } = useScenarioComponent('TodoList', { reload: (): Promise<void> => load() });
  const [task, run] = useTask(emit, 'pending');
  const load = (): Promise<void> => run(async () => setTodos(await api.listTodos()));
  useLayoutEffect(() => void load(), []);

  const replace = (id: number, next: Todo[]): void =>
    setTodos((all) => all.flatMap((todo) => (todo.id === id ? next : todo)));
  const left = todos.filter(({ done }) => !done).length;
  return (
    <section>
      <h1>Today</h1>
      {task.state === 'pending' && (
        <div class="skeleton" role="progressbar" aria-label="Loading todos">
          <i />
          <i />
          <i />
        </div>
      )}
      <Problem message={task.error} onRetry={() => methods.reload()} />
      {task.state === 'done' && (
        <>
          <p class="hint">
            {left} of {todos.length} to do
          </p>
          <NewTodo onAdded={(todo) => setTodos((all) => [...all, todo])} />
          {todos.length === 0 && <p class="nothing">Nothing to do. Add your first todo above.</p>}
          <ul class="todos">
            {todos.map((todo) => (
              <TodoItem
                key={todo.id}
                todo={todo}
                onChanged={(next) => replace(todo.id, [next])}
                onDeleted={() => replace(todo.id, [])}
              />
            ))}
          </ul>
          {todos.length > 0 && <DayPlan />}
        </>
      )}
    </section>
  );
}
