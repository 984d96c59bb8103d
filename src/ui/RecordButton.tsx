import type { JSX } from 'preact';
import { IconButton } from './Icon.tsx';
import { ask, status, tell } from './store.ts';
import { attempt } from './toasts.ts';

export function RecordButton({ onStopped }: { onStopped(sessionId: string | undefined): void }): JSX.Element {
  const { site, recording } = status.value ?? {};
  return (
    <span class={recording ? 'record on' : 'record'}>
      {recording ? (
        <IconButton
          icon="stop"
          label="Stop recording"
          captioned
          onClick={() => attempt(() => ask('stopRecording', {}).then(onStopped))}
        />
      ) : (
        <IconButton
          icon="record"
          label="Record"
          title="Reload the page and record all that happens in it"
          captioned
          disabled={!site}
          onClick={() => tell('startRecording', {})}
        />
      )}
    </span>
  );
}
