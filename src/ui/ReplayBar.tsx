import type { JSX } from 'preact';
import { plural } from '../base/words.ts';
import { status, tell } from './store.ts';

export function ReplayBar(): JSX.Element | null {
  const replay = status.value?.replay;
  if (!replay) return null;
  const { name, answered, misses } = replay;
  return (
    <section class="replay" aria-label="Replay">
      <span class="grow clip">
        Replaying <strong>{name}</strong> · {plural(answered, 'request')} answered
      </span>
      <button type="button" onClick={() => tell('stopReplay', {})}>
        Stop replay
      </button>
      {misses.length > 0 && (
        <details>
          <summary class="caution">{misses.length} not in the session</summary>
          <ul class="data">
            {misses.map((miss) => (
              <li key={miss}>{miss}</li>
            ))}
          </ul>
        </details>
      )}
    </section>
  );
}
