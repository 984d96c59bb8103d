import type { Conditions } from '../../rules/conditions.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { Effect } from '../trace.ts';

const KEPT_IDS = 1000;
const OVERRIDER =
  'other throttling in this tab, such as the Network panel’s, comes first. Set that to "No throttling"';

export const THROTTLE_OVERRIDDEN = `The throttle was not applied: ${OVERRIDER}.`;
export const CONDITIONS_OVERRIDDEN = `The tab’s network conditions were not applied: ${OVERRIDER}.`;

export function isThrottle({ type }: Effect): boolean {
  return type === 'throttle';
}

/** Of two debuggers that throttle a request, Chrome obeys the one that came first, and says which by an id. */
export class ThrottleCheck {
  #ownIds: string[] = [];

  addOwnIds(ids: string[]): void {
    this.#ownIds = [...this.#ownIds, ...ids].slice(-KEPT_IDS);
  }

  overridesRule({ trace, gated }: RequestRecord, appliedId: string | undefined): boolean {
    return !gated && trace?.effects.some(isThrottle) === true && !this.#isOwn(appliedId);
  }

  overridesConditions({ offline, throttling }: Conditions, appliedId: string | undefined): boolean {
    return Boolean(offline || throttling) && appliedId !== undefined && !this.#isOwn(appliedId);
  }

  #isOwn(id: string | undefined): boolean {
    return id !== undefined && this.#ownIds.includes(id);
  }
}
