import type { EngineParts } from '../engine-parts.ts';
import type { ProtocolEvent } from '../protocol.ts';
import type { Effect } from '../trace.ts';

const KEPT_IDS = 1000;
const REASON =
  'other throttling in this tab, such as the Network panel’s, comes first. Set that to "No throttling"';

/** Of two debuggers that throttle a request, Chrome obeys the one that came first, and says which by an id. */
export class ThrottleCheck {
  #ownIds: string[] = [];
  /** The other debugger's, once the user has been told of it. */
  #reportedId: string | undefined;

  constructor(private readonly engine: EngineParts) {}

  addOwnIds(ids: string[]): void {
    this.#ownIds = [...this.#ownIds, ...ids].slice(-KEPT_IDS);
  }

  handle({ method, params }: ProtocolEvent): void {
    if (method !== 'Network.requestWillBeSentExtraInfo') return;
    const { engine } = this;
    const id = params.appliedNetworkConditionsId;
    if (id !== undefined && this.#ownIds.includes(id)) return;
    const record = engine.recorder.find(params.requestId);
    // A gate does its own throttling.
    if (record?.trace?.effects.some(isThrottle) && !record.gated)
      engine.tracerOf(record).warn(`The throttle was not applied: ${REASON}.`, isThrottle);
    const { offline, throttling } = engine.config.conditions;
    if (engine.config.asleep || !(offline || throttling) || id === undefined || id === this.#reportedId)
      return;
    this.#reportedId = id;
    engine.problem.emit(`The tab’s network conditions were not applied: ${REASON}.`);
  }
}

function isThrottle({ type }: Effect): boolean {
  return type === 'throttle';
}
