import { useScenarioComponent } from 'faultline/preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Todo } from '../model.ts';
import { api } from './api.ts';
import { Problem, Spinner } from './feedback.tsx';
import { useTask } from './use-task.ts';

export function NewTodo({ onAdded }: { onAdded(todo: Todo): void }): JSX.Element {
  const [title, setTitle] = useState('');
  const { emit, methods } = useScenarioComponent('NewTodo', {
    type: (text: string): void => setTitle(text),
    submit: (): Promise<void> =>
      run(async () => {
        onAdded(await api.addTodo(title));
        setTitle('');
      }),
  });
  const [task, run] = useTask(emit);

  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void methods.submit();
  };
  return (
    <form class="new-todo" onSubmit={onSubmit}>
      <input
        aria-label="New todo"
        placeholder="What needs doing?"
        required
        value={title}
        onInput={({ currentTarget }) => setTitle(currentTarget.value)}
      />
      <button type="submit" disabled={task.state === 'pending'}>
        {task.state === 'pending' && <Spinner label="Adding" />}
        Add
      </button>
      <Problem message={task.error} />
    </form>
  );
}
