import {
  PAGE_COMMAND,
  type PageCommand,
  type PageTask,
  type ReplayTask,
} from '../../network/session/wire.ts';
import { readPage } from './recording/read-page.ts';
import { watchPage } from './recording/watch-page.ts';
import { shiftClock } from './replay/clock.ts';
import { makeStoragePrivate } from './replay/private-storage.ts';
import { StandInPopups } from './replay/stand-in-popups.ts';
import { takeReporter } from './reporter.ts';
import { restoreStorage } from './restore-storage.ts';

export function runTask(task: PageTask): unknown {
  switch (task.kind) {
    case 'read':
      return readPage();
    case 'record':
      return watchPage(takeReporter());
    case 'restore':
      return restoreStorage(task.state);
    case 'replay':
      return prepareReplay(task);
  }
}

function prepareReplay({ clock, languages, hasPopups, storage }: ReplayTask): void {
  // While the script is being replaced, a document can get both the old and the new.
  const detail: PageCommand = { kind: 'clock', clock };
  if (!dispatchEvent(new CustomEvent(PAGE_COMMAND, { detail, cancelable: true }))) return;
  const report = takeReporter();
  const setClock = shiftClock(clock);
  if (languages?.length) {
    Object.defineProperties(Object.getPrototypeOf(navigator), {
      language: { get: () => languages[0] },
      languages: { get: () => languages },
    });
  }
  if (storage) makeStoragePrivate(storage);
  const popups = hasPopups && globalThis.document ? new StandInPopups(report) : undefined;
  addEventListener(PAGE_COMMAND, (event) => {
    const command: PageCommand = (event as CustomEvent).detail;
    event.preventDefault();
    if (command.kind === 'clock') setClock(command.clock);
    else popups?.apply(command.id, command.effect);
  });
}
