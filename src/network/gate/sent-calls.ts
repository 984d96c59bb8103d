import { type HttpRequest, isSameCall } from '../../rules/http.ts';

/** A service worker may answer from its cache first, and then fetch the same URL to refresh it. */
const REFRESH_MS = 2000;

export interface SentCall {
  readonly request: HttpRequest;
  /** The rules that have had their turn with it. */
  readonly ruleIds: ReadonlySet<string>;
  reachedNetwork: boolean;
  isAnswered: boolean;
  /** Only on the network can the cookies of its response be seen. */
  dropCookies?(): Promise<void>;
}

/**
 * Calls that a gate has sent on. Each may pause again on the network, as the page's request or as the service
 * worker's, and no mark can travel with it that the worker or the server would not see.
 */
export class SentCalls {
  readonly #calls = new Set<SentCall>();

  add(request: HttpRequest, ruleIds: ReadonlySet<string>): SentCall {
    const call = { request, ruleIds, reachedNetwork: false, isAnswered: false };
    this.#calls.add(call);
    return call;
  }

  onAnswered(call: SentCall): void {
    call.isAnswered = true;
    if (call.reachedNetwork) this.#calls.delete(call);
    else setTimeout(() => this.#calls.delete(call), REFRESH_MS);
  }

  /** The call that a paused request stems from. `ruleIds` gives those that match the request. */
  claim(request: HttpRequest, ruleIds: () => string[], byServiceWorker: boolean): SentCall | undefined {
    const calls = [...this.#calls];
    const same = calls.filter(
      (call) => isSameCall(call.request, request) && (byServiceWorker || !call.isAnswered),
    );
    const unclaimed = ({ reachedNetwork }: SentCall): boolean => !reachedNetwork;
    // A worker may try twice, and may ask for another URL than it was asked for.
    const mayBeSource = (call: SentCall): boolean =>
      unclaimed(call) && !call.isAnswered && ruleIds().some((id) => call.ruleIds.has(id));
    const found =
      same.find(unclaimed) ?? (byServiceWorker ? (same[0] ?? calls.find(mayBeSource)) : undefined);
    if (!found) return undefined;
    found.reachedNetwork = true;
    if (found.isAnswered) this.#calls.delete(found);
    return found;
  }
}
