import { Emitter } from '../../../base/emitter.ts';
import { stringifyJson } from '../../../base/json.ts';
import { LIMITS } from '../../../base/limits.ts';
import type { Signal } from '../../../scenario/bridge/app-messages.ts';
import { describeSignal } from '../../../scenario/journal.ts';
import type { SignalRow } from '../../messages.ts';

const SHOWN_CHARACTERS = 2000;

/** The newest signals, as the panel shows them. */
export class SignalLog {
  readonly changed = new Emitter();
  rows: SignalRow[] = [];
  dropped = 0;
  #nextId = 1;

  add(signal: Signal): void {
    const payload = stringifyJson(signal.payload)?.slice(0, SHOWN_CHARACTERS);
    this.rows.push({ id: this.#nextId++, at: Date.now(), text: describeSignal(signal), payload });
    if (this.rows.length > LIMITS.listedSignals) {
      this.rows.shift();
      this.dropped++;
    }
    this.changed.emit();
  }

  clear(): void {
    this.rows = [];
    this.dropped = 0;
    this.changed.emit();
  }
}
