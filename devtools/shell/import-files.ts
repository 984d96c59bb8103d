import { messageOf } from '../../src/base/errors.ts';
import { plural } from '../../src/base/words.ts';
import { runJob } from '../../src/ui/run-job.ts';
import { ask } from '../../src/ui/store.ts';
import { showToast } from '../../src/ui/toasts.ts';
import { importRules } from '../rules/rule-actions.ts';
import { importScenario } from '../scenarios/scenario-actions.ts';
import { showSession } from '../sessions/session-actions.ts';

/** HARs go first, since other files may turn out to be their bodies. One bad file does not stop the rest. */
export async function importFiles(files: File[]): Promise<void> {
  const isHar = ({ name }: File): number => Number(/\.har$/i.test(name));
  const bodyFiles = new Set<string>();
  const refusals: string[] = [];
  for (const file of files.toSorted((one, other) => isHar(other) - isHar(one))) {
    try {
      if (!bodyFiles.has(file.name)) await importFile(file, files, bodyFiles);
    } catch (error) {
      refusals.push(`${file.name} was not imported. ${messageOf(error)}`);
    }
  }
  const [text, ...details] = refusals;
  if (!text) return;
  if (refusals.length < files.length) details.push('The rest were imported.');
  showToast({ text, details, isError: true });
}

async function importFile(file: File, others: File[], bodyFiles: Set<string>): Promise<void> {
  const opened = await runJob('open', [file, others], (progress) =>
    showToast({ text: `${progress}…`, isProgress: true }),
  );
  if (opened.kind === 'rules') return importRules(opened.rules, file.name);
  if (opened.kind === 'scenario') return importScenario(opened.scenario, file.name, opened.omissions);
  for (const name of opened.bodyFiles) bodyFiles.add(name);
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
