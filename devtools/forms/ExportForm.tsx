import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../src/base/words.ts';
import type { ExportFormat } from '../../src/session/convert.ts';
import { download } from '../../src/ui/download.ts';
import { formatBytes } from '../../src/ui/format.ts';
import { LongList } from '../../src/ui/LongList.tsx';
import { runJob } from '../../src/ui/run-job.ts';
import type { ExportSource } from '../../src/ui/session-jobs.ts';
import { status } from '../../src/ui/store.ts';
import { Dialog } from '../shell/Dialog.tsx';
import { closeDialog } from '../shell/dialogs.ts';
import { useAnswer } from '../shell/use-answer.ts';

const FORMATS: Record<ExportFormat, [label: string, ending: string]> = {
  har: ['Session (HAR)', 'har'],
  scenario: ['Scenario', 'scenario.json'],
  rules: ['Rules', 'rules.json'],
  recorder: ['Chrome Recorder flow', 'flow.json'],
  playwright: ['Playwright test', 'spec.js'],
};

/** Shows what will be redacted and what the format cannot carry, before anything is saved. */
export function ExportForm({ name, source }: { name: string; source: ExportSource }): JSX.Element {
  const isSession = 'sessionId' in source;
  const [format, setFormat] = useState<ExportFormat>(isSession ? 'har' : 'scenario');
  const [redacts, setRedacts] = useState(true);
  const [progress, setProgress] = useState('');
  const { value, error } = useAnswer(async () => {
    const baseUrl = isSession ? undefined : status.value?.site;
    return { format, redacts, ...(await runJob('export', [source, format, !redacts, baseUrl], setProgress)) };
  }, [format, redacts]);
  const ready = value?.format === format && value.redacts === redacts ? value : undefined;

  const save = (): void => {
    if (!ready) return;
    download(`${name}.${FORMATS[format][1]}`, ready.file);
    closeDialog();
  };
  const footer = (
    <span role="status" class={error ? 'failure' : 'muted'}>
      {error ?? (ready ? formatBytes(ready.file.size) : `${progress}…`)}
    </span>
  );
  return (
    <Dialog title={`Export ${name}`} submitLabel="Save" disabled={!ready} footer={footer} onSubmit={save}>
      <label class="field">
        Format
        <select
          aria-label="Format"
          value={format}
          onChange={({ currentTarget }) => setFormat(currentTarget.value as ExportFormat)}
        >
          {Object.entries(FORMATS)
            .filter(([key]) => isSession || key !== 'har')
            .map(([key, [label]]) => (
              <option key={key} value={key}>
                {label}
              </option>
            ))}
        </select>
      </label>
      <label class="check">
        <input
          type="checkbox"
          checked={redacts}
          onChange={({ currentTarget }) => setRedacts(currentTarget.checked)}
        />
        Redact secrets
      </label>
      {!redacts && (
        <p class="caution">
          The file will have passwords, cookies and tokens as they were. Whoever gets it can use them.
        </p>
      )}
      {ready?.redacts && (
        <section class="notes">
          <h3>
            {ready.redactions.length > 0
              ? `${plural(ready.redactions.length, 'secret')} replaced throughout the file`
              : 'No secrets were found'}
          </h3>
          <LongList label="Redacted" items={ready.redactions}>
            {({ name: secret, where, preview }) => (
              <li key={secret}>
                <span class="data">{secret}</span> from {where} <span class="data muted">{preview}</span>
              </li>
            )}
          </LongList>
          <p class="muted">Names, addresses and other personal data stay.</p>
        </section>
      )}
      {ready && ready.omissions.length > 0 && (
        <section class="notes">
          <h3>What this format cannot carry</h3>
          <LongList label="Left out" items={ready.omissions}>
            {(line) => <li key={line}>{line}</li>}
          </LongList>
        </section>
      )}
    </Dialog>
  );
}
