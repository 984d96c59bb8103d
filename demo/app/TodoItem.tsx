import { useScenarioComponent } from 'faultline/preact';
import type { JSX } from 'preact';
import type { Todo } from '../model.ts';
import { api } from './api.ts';
import { Problem, Spinner } from './feedback.tsx';
import { useTask } from './use-task.ts';

interface TodoItemProps {
  todo: Todo;
  onChanged(todo: Todo): void;
  onDeleted(): void;
}

export function TodoItem({ todo, onChanged, onDeleted }: TodoItemProps): JSX.Element {
  const { emit, methods } = useScenarioComponent(
    'TodoItem',
    {
      toggle: (): Promise<void> =>
        run(async () => onChanged(await api.changeTodo(todo.id, { done: !todo.done }))),
      remove: (): Promise<void> => run(() => api.deleteTodo(todo.id).then(onDeleted)),
    },
    { selector: { id: todo.id } },
  );
  const [task, run] = useTask(emit);
  const pending = task.state === 'pending';
  return (
    <li class={todo.done ? 'done' : undefined}>
      <label>
        <input type="checkbox" checked={todo.done} disabled={pending} onChange={() => methods.toggle()} />
        <span>{todo.title}</span>
      </label>
      {pending ? (
        <Spinner label="Saving" />
      ) : (
        <button
          type="button"
          class="quiet"
          aria-label={`Delete ${todo.title}`}
          onClick={() => methods.remove()}
        >
          Delete
        </button>
      )}
      <Problem message={task.error && `Not saved. ${task.error}`} />
    </li>
  );
}
