import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { StoredSession } from '../../src/extension/database.ts';
import type { ReplayOptions } from '../../src/session/replay/replay.ts';
import { Icon, IconButton } from '../../src/ui/Icon.tsx';
import { runJob } from '../../src/ui/run-job.ts';
import { status, tell } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { StepList } from '../scenarios/StepList.tsx';
import { openForm } from '../shell/open-form.ts';
import { Tabs } from '../shell/Tabs.tsx';
import { useAnswer } from '../shell/use-answer.ts';
import { SessionTimeline } from './SessionTimeline.tsx';
import { deleteSession, replayOptions, updateSession } from './session-actions.ts';

const PAGES = ['Steps', 'Timeline'] as const;

const CHOICES: {
  [Key in keyof ReplayOptions]: [label: string, options: Record<ReplayOptions[Key], string>];
} = {
  scope: ['What to replay', { all: 'All traffic', api: 'API calls only' }],
  speed: ['Speed', { instant: 'Instant', recorded: 'Recorded speed' }],
  onMiss: ['On a miss', { fail: 'Fail misses', pass: 'Pass misses through' }],
};

export function SessionDetails({ session }: { session: StoredSession }): JSX.Element {
  const { id, name, site } = session;
  const [page, setPage] = useState<(typeof PAGES)[number]>('Steps');
  const isRecording = status.value?.recording?.id === id;
  const { value: outline, error } = useAnswer(
    async () => (isRecording ? undefined : runJob('outline', [id])),
    [isRecording],
  );
  const here = status.value?.site;
  const rename = (text: string): Promise<void> =>
    attempt(() => updateSession(id, { name: text.trim() || name }));
  if (isRecording)
    return <p class="empty">Recording. Use the page as you normally would, then press Stop recording.</p>;
  return (
    <section class="pane session" aria-label="Session">
      <header class="toolbar">
        <input
          class="grow session-name"
          aria-label="Session name"
          title="Rename"
          key={name}
          defaultValue={name}
          onChange={({ currentTarget }) => rename(currentTarget.value)}
        />
        <IconButton
          icon="add"
          label="Save as scenario"
          captioned
          onClick={() => openForm((forms) => forms.saveScenarioForm(id))}
        />
        <IconButton
          icon="export"
          label="Export"
          captioned
          onClick={() => openForm(({ ExportForm }) => <ExportForm name={name} source={{ sessionId: id }} />)}
        />
        <IconButton
          icon="clear"
          label="Delete session"
          onClick={() => attempt(() => deleteSession(session))}
        />
      </header>
      {session.isTemporary && (
        <p class="notice info">
          <Icon name="info" />
          <span class="grow">
            This session goes when its incognito window closes, unless you export or keep it.
          </span>
          <button
            type="button"
            class="link"
            title="Save it in your regular profile, secrets included"
            onClick={() => tell('keepSession', { id })}
          >
            Keep
          </button>
        </p>
      )}
      <div class="replay-options">
        <button
          type="button"
          title="Answer this tab’s requests from the session, and use the page yourself. Your own login and data stay as they are"
          onClick={() => tell('startReplay', { id, options: replayOptions.value })}
        >
          Replay
        </button>
        {Object.entries(CHOICES).map(([key, [label, options]]) => (
          <select
            key={key}
            aria-label={label}
            value={replayOptions.value[key as keyof ReplayOptions]}
            onChange={({ currentTarget }) => {
              replayOptions.value = { ...replayOptions.value, [key]: currentTarget.value };
            }}
          >
            {Object.entries(options).map(([value, words]) => (
              <option key={value} value={value}>
                {words}
              </option>
            ))}
          </select>
        ))}
        {site && here && site !== here && (
          <span class="caution">
            Recorded on {site}; it will run as {here}.
          </span>
        )}
      </div>
      <div class="toolbar">
        <Tabs label="Session" names={PAGES} selected={page} onSelect={(chosen) => setPage(chosen)} />
      </div>
      {!outline && <p class="empty">{error ?? 'Opening…'}</p>}
      {outline && page === 'Steps' && (
        <article class="scroll scenario" aria-label="Steps">
          <StepList
            scenario={outline.scenario}
            scenarioKey={{ source: 'session', name: id, replay: replayOptions.value }}
          />
        </article>
      )}
      {outline && page === 'Timeline' && <SessionTimeline id={id} moments={outline.moments} />}
    </section>
  );
}
