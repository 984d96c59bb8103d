import type { JSX } from 'preact';
import { debugLog } from '../../src/base/debug-log.ts';
import { messageOf } from '../../src/base/errors.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { ask } from '../../src/ui/store.ts';
import { copyText } from './clipboard.ts';
import { openMenu } from './Menu.tsx';

async function copyDiagnostics(): Promise<void> {
  // A worker that does not answer is the very thing that a report may be about.
  const fromWorker = await ask('diagnostics', {}).catch((error: unknown) => [
    `No answer from the worker: ${messageOf(error)}`,
  ]);
  copyText([...fromWorker, '', 'Debug log of the panel:', ...debugLog.lines].join('\n'), [
    'It has no URLs, headers, bodies or secrets.',
  ]);
}

export function HelpButton(): JSX.Element {
  const items = [
    { label: 'Change shortcuts', run: () => ask('openShortcutSettings', {}) },
    { label: 'Copy diagnostics', run: copyDiagnostics },
  ];
  return <IconButton icon="more" label="Help" onClick={(event) => openMenu(event, () => [{ items }])} />;
}
