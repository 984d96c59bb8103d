import type { Command, CommandOf } from '../command-schema.ts';
import type { Dialogs } from '../dialogs.ts';
import type { Capture, Deadline, Driver } from '../driver.ts';
import type { Journal } from '../journal.ts';
import type { RunOverlay } from '../run-overlay.ts';
import type { Permit } from '../trust.ts';
import type { Waits } from '../waits.ts';

/** What one command has to work with. */
export interface Context extends Required<Deadline> {
  driver: Driver;
  dialogs: Dialogs;
  journal: Journal;
  overlay: RunOverlay;
  waits: Waits;
  permit: Permit;
  /** For work that keeps its own time. */
  untimed(work: Promise<unknown>): Promise<void>;
  onCapture(capture: Omit<Capture, 'name'>, name?: string): void;
}

/** Each gives the command's result. */
export type CommandRunners<Types extends Command['type']> = {
  [Type in Types]: (command: CommandOf<Type>, context: Context) => Promise<unknown>;
};
