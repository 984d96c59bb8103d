import { plural } from '../src/base/words.ts';
import { download } from '../src/ui/download.ts';
import { runJob } from '../src/ui/run-job.ts';
import { attempt, showToast } from '../src/ui/toasts.ts';

const LISTED_SECRETS = 6;

/** So that a tester can send a recording without ever opening DevTools. */
export function offerFile(sessionId: string | undefined): void {
  if (!sessionId) return;
  void attempt(async () => {
    const { file, redactions } = await runJob('export', [{ sessionId }, 'har', false], (progress) =>
      showToast({ text: `${progress}…`, isProgress: true }),
    );
    showToast({
      text: `Recorded, and kept in the panel’s Sessions tab. The file has ${plural(redactions.length, 'secret')} redacted.`,
      details: redactions.slice(0, LISTED_SECRETS).map(({ name, where }) => `${name} from ${where}`),
      actions: [
        {
          label: 'Save file',
          run: () => download(`session-${new Date().toISOString().slice(0, 16)}.har`, file),
        },
      ],
    });
  });
}
