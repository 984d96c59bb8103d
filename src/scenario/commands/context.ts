import type { Held } from '../../network/held-requests.ts';
import type { Command, CommandOf } from '../command-schema.ts';
import type { Capture, Deadline, Driver } from '../driver.ts';
import type { Journal } from '../journal.ts';
import type { RunOverlay } from '../run-overlay.ts';
import type { Permit } from '../trust.ts';

/** What one command has to work with. */
export interface Context extends Deadline {
  driver: Driver;
  journal: Journal;
  overlay: RunOverlay;
  /** The held requests that a wait has had. */
  awaited: WeakSet<Held>;
  permit: Permit;
  onCapture(capture: Omit<Capture, 'name'>, name?: string): void;
  /** Sets what the error will say if time runs out. */
  awaiting(what: string, instead?: () => string[]): void;
}

/** Each gives the command's result. */
export type CommandRunners<Types extends Command['type']> = {
  [Type in Types]: (command: CommandOf<Type>, context: Context) => Promise<unknown>;
};
