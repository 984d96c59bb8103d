import type { CommandData } from '../../../scenario/scenario.ts';
import type { Press } from '../../plan/submits.ts';
import type { ObservedRun } from '../observed-run.ts';
import type { Missed } from '../play-script.ts';

/** What the sweep can tell of the write while the page is being pressed again. */
export interface Write {
  isHeld(): boolean;
  hasCopy(): boolean;
}

/** `commands` do the same in a scenario, as far as both copies are held. `prevented` says how the page stops it. */
export type Pressed = { commands: CommandData[] } | { prevented: string } | Missed;

/** One way of repeating a click or a key. */
export interface Presser {
  /** When the write is held. */
  readonly stage: 'request' | 'response';
  /** Before the first press. */
  prepare(observed: ObservedRun): Promise<void>;
  pressAgain(observed: ObservedRun, write: Write): Promise<Pressed>;
}

export const NOT_SENT: Missed = { missed: 'The page did not send the write in this run' };

/** The key is let go first, if the write went out as it was pressed down. */
export function keyPressesAfter(press: Extract<Press, { key: string }>): Press[] {
  const types =
    press.type === 'keyDown' ? (['keyUp', 'keyDown', 'keyUp'] as const) : (['keyDown', 'keyUp'] as const);
  return types.map((type) => ({ ...press, type, assertedEvents: undefined }));
}
