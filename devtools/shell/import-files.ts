import { plural } from '../../src/rules/describe.ts';
import { messageOf } from '../../src/rules/input-error.ts';
import { ask } from '../../src/ui/store.ts';
import { showToast } from '../../src/ui/toasts.ts';
import { importRules } from '../rules/rule-actions.ts';
import { importScenario } from '../scenarios/scenario-actions.ts';
import { runJob } from '../sessions/run-job.ts';
import { showSession } from '../sessions/session-actions.ts';

/** Files chosen along with a HAR are taken for its bodies. */
export async function importFiles(files: File[]): Promise<void> {
  const hars = files.filter(({ name }) => /\.har$/i.test(name));
  for (const file of hars.length > 0 ? hars : files) {
    try {
      await importFile(file, files);
    } catch (error) {
      throw new Error(`${file.name} was not imported. ${messageOf(error)}`);
    }
  }
}

async function importFile(file: File, others: File[]): Promise<void> {
  const opened = await runJob('open', [file, others], (progress) =>
    showToast({ text: `${progress}…`, isProgress: true }),
  );
  if (opened.kind === 'rules') return importRules(opened.rules, file.name);
  if (opened.kind === 'scenario') return importScenario(opened.scenario, file.name);
  await ask('sessionsChanged', {});
  showSession(opened.id);
  const details =
    opened.withoutBody > 0
      ? [
          `${plural(opened.withoutBody, 'response')} had no body in it. If bodies are in files beside it, choose those along with it.`,
        ]
      : [];
  showToast({ text: `Imported ${plural(opened.requests, 'request')} from ${file.name}`, details });
}
