import type { JSX } from 'preact';
import { plural } from '../base/words.ts';
import { status, tell } from './store.ts';

export function ReplayBar(): JSX.Element | null {
  const replay = status.value?.replay;
  if (!replay) return null;
  const { name, answered, misses, loose, gaps } = replay;
  return (
    <section class="replay" aria-label="Replay">
      <span class="grow clip">
        Replaying <strong>{name}</strong> · {plural(answered, 'request')} answered
      </span>
      <button type="button" onClick={() => tell('stopReplay', {})}>
        Stop replay
      </button>
      <Findings summary={`${misses.length} not in the session`} tone="caution" lines={misses} />
      <Findings
        summary={`${loose.length} loose ${loose.length === 1 ? 'match' : 'matches'}`}
        tone="muted"
        lines={loose}
      />
      <Findings summary={`${plural(gaps.length, 'gap')} in the recording`} tone="caution" lines={gaps} />
    </section>
  );
}

function Findings({
  summary,
  tone,
  lines,
}: {
  summary: string;
  tone: string;
  lines: string[];
}): JSX.Element | null {
  if (lines.length === 0) return null;
  return (
    <details>
      <summary class={tone}>{summary}</summary>
      <ul class="data">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </details>
  );
}
