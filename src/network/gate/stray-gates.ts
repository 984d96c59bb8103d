import type { ProtocolPort } from '../protocol.ts';
import { evaluateIn, type GateScope } from './gate-handle.ts';
import { keyOf } from './gate-scopes.ts';
import { closingSource } from './wire.ts';

/**
 * Closes the gates that nobody holds. Chrome takes a moment to drop a script for new documents, so a page that loads
 * just as the last need ends still starts with a gate.
 */
export class StrayGates {
  /** The documents that have been looked at since the last need ended. None if there has never been a need. */
  #checked: Set<string> | undefined;

  constructor(
    private readonly port: ProtocolPort,
    private readonly key: string,
  ) {}

  /** From now on, a new document may start with a gate. */
  expect(): void {
    this.#checked = new Set();
  }

  /** For while no gate is needed. `isHeld` picks the scopes whose gates their owner closes. */
  async close(scopes: GateScope[], isHeld: (key: string) => boolean): Promise<void> {
    const checked = this.#checked;
    if (!checked) return;
    this.#checked = new Set(scopes.map(keyOf));
    const strays = scopes.filter(
      (scope) => scope.frameId && !checked.has(keyOf(scope)) && !isHeld(keyOf(scope)),
    );
    await Promise.all(strays.map((scope) => evaluateIn(this.port, scope, closingSource(this.key))));
  }
}
