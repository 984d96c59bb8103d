import type { Registration } from 'faultline/app';
import { useLayoutEffect, useState } from 'preact/hooks';

export interface Task {
  state: 'idle' | 'pending' | 'done' | 'error';
  error?: string;
}

/** Work that the user waits for. Running it never rejects: a failure becomes its state. */
export function useTask(
  emit: Registration['emit'],
  initial: Task['state'] = 'idle',
): [Task, (work: () => Promise<unknown>) => Promise<void>] {
  const [task, setTask] = useState<Task>({ state: initial });
  // After rendering, so that a scenario which hears it can look at the page.
  useLayoutEffect(() => emit('task', { state: task.state }), [task.state]);
  const run = async (work: () => Promise<unknown>): Promise<void> => {
    setTask({ state: 'pending' });
    try {
      await work();
      setTask({ state: 'done' });
    } catch (error) {
      setTask({ state: 'error', error: error instanceof Error ? error.message : String(error) });
    }
  };
  return [task, run];
}
