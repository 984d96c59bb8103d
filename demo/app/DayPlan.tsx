import { useScenarioComponent } from 'faultline/preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { api } from './api.ts';
import { Problem, Spinner } from './feedback.tsx';
import { useTask } from './use-task.ts';

/** An answer that streams in. One that breaks off stays on show, marked as unfinished. */
export function DayPlan(): JSX.Element {
  const [text, setText] = useState('');
  const [unmounted] = useState(() => new AbortController());
  const { emit, methods } = useScenarioComponent('DayPlan', { ask: (): Promise<void> => ask() });
  const [task, run] = useTask(emit);
  useEffect(() => () => unmounted.abort(), []);
  const ask = (): Promise<void> => {
    setText('');
    return run(() => api.streamPlan((word) => setText((before) => before + word), unmounted.signal));
  };
  return (
    <section class="plan" aria-label="Plan">
      {(text || task.state === 'pending') && (
        <p class={task.state === 'error' ? 'unfinished' : undefined}>
          {text}
          {task.state === 'pending' && <Spinner label="Writing your plan" />}
        </p>
      )}
      <Problem message={task.error} onRetry={() => methods.ask()} />
      {(task.state === 'idle' || task.state === 'done') && (
        <button type="button" class="quiet" onClick={() => methods.ask()}>
          Plan my day
        </button>
      )}
    </section>
  );
}
