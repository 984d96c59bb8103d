import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { ask, status, tell } from './store.ts';
import { attempt } from './toasts.ts';

const unanswered = signal(0);

export const UNDONE_WORDS = {
  reload: 'The page was reloaded, so it is no longer at this step. The scenario’s rules are still on.',
  remount: 'The app was remounted, so it is no longer at this step. The scenario’s rules are still on.',
};

/** Shows the run as busy from the click on, before the worker has said so. */
export async function play(request: () => Promise<unknown>): Promise<void> {
  unanswered.value++;
  await attempt(request);
  unanswered.value--;
}

/** In sight on every view, so that a scenario's faults are never a mystery. */
export function RunBar(): JSX.Element | null {
  const run = status.value?.run;
  if (!run) return null;
  const { name, steps, done, failure, undoneBy } = run;
  const busy = run.busy || unanswered.value > 0;
  const state = busy ? 'playing' : failure ? 'failed at' : undoneBy ? 'has left' : 'at';
  return (
    <section class="run" aria-label="Scenario" aria-busy={busy}>
      <span class="grow clip" role="status">
        <strong>{name}</strong> {state} {failure?.step ?? steps[busy ? done : done - 1]}
      </span>
      {undoneBy && !busy && (
        <button
          type="button"
          title={UNDONE_WORDS[undoneBy]}
          onClick={() => play(() => ask('returnToStep', {}))}
        >
          Return to step
        </button>
      )}
      <label
        class="check"
        title="Return to this step after each reload, and after a hot update that remounts the app"
      >
        <input
          type="checkbox"
          aria-label="Return to this step after each reload"
          checked={status.value?.returnsAfterReload}
          onChange={({ currentTarget }) => tell('returnAfterReload', { on: currentTarget.checked })}
        />
        Return after reload
      </label>
      <button
        type="button"
        disabled={busy || failure !== undefined || done === steps.length}
        onClick={() => play(() => ask('nextStep', {}))}
      >
        Next step
      </button>
      <button type="button" onClick={() => tell('stopScenario', {})}>
        Stop
      </button>
    </section>
  );
}
