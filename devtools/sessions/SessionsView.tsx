import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';
import type { StoredSession } from '../../src/extension/database.ts';
import { formatBytes } from '../../src/ui/format.ts';
import { status } from '../../src/ui/store.ts';
import { app } from '../scenarios/app-store.ts';
import { useAnswer } from '../shell/use-answer.ts';
import { SessionDetails } from './SessionDetails.tsx';
import { liveSessions, selectedSessionId, showSession } from './session-actions.ts';
import './sessions.css';

export function SessionsView(): JSX.Element {
  const { value: sessions, error } = useAnswer(liveSessions, [
    app.value.sessionsEdition,
    status.value?.isIncognito,
  ]);
  if (!sessions?.length) {
    return (
      <p class="empty">
        {error ??
          (sessions &&
            'No sessions yet. Press Record, use the page, and stop. Or import a session or any HAR file.')}
      </p>
    );
  }
  const selected = sessions.find(({ id }) => id === selectedSessionId.value) ?? sessions[0];
  return (
    <div class="split sessions">
      <ul class="pane session-list" aria-label="Sessions">
        {sessions.map((session) => (
          <li key={session.id}>
            <button type="button" aria-current={session === selected} onClick={() => showSession(session.id)}>
              <span class="clip">{session.name}</span>
              <span class="muted clip">{summaryOf(session)}</span>
            </button>
          </li>
        ))}
      </ul>
      {selected && <SessionDetails key={selected.id} session={selected} />}
    </div>
  );
}

function summaryOf({ id, state, requests, bytes, isTemporary }: StoredSession): string {
  const unfinished = status.value?.recording?.id === id ? 'recording' : 'not stopped';
  return [
    plural(requests, 'request'),
    formatBytes(bytes),
    ...(state === 'recording' ? [unfinished] : []),
    ...(isTemporary ? ['incognito'] : []),
  ].join(' · ');
}
