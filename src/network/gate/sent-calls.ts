import { type HttpRequest, isSameCall } from '../../rules/http.ts';

/** A service worker may answer from its cache first, and then fetch the same URL to refresh it. */
const REFRESH_MS = 2000;

export interface SentCall {
  readonly request: HttpRequest;
  /** The rules that have had their turn with it. */
  readonly ruleIds: ReadonlySet<string>;
  /** The ids under which it has paused on the network. */
  readonly pauses: Set<string>;
  isAnswered: boolean;
  /** Only on the network can the cookies of its response be seen. */
  dropCookies?(): Promise<void>;
}

interface Pause {
  request: HttpRequest;
  id: string;
  previousHopId?: string;
  byServiceWorker: boolean;
}

/**
 * Calls that a gate has sent on. Each may pause again on the network, as the page's request or as the service
 * worker's, and no mark can travel with it that the worker or the server would not see.
 */
export class SentCalls {
  readonly #calls = new Set<SentCall>();

  add(request: HttpRequest, ruleIds: ReadonlySet<string>): SentCall {
    const call = { request, ruleIds, pauses: new Set<string>(), isAnswered: false };
    this.#calls.add(call);
    return call;
  }

  onAnswered(call: SentCall): void {
    call.isAnswered = true;
    if (call.pauses.size > 0) this.#calls.delete(call);
    else setTimeout(() => this.#calls.delete(call), REFRESH_MS);
  }

  /** The call that a paused request stems from. */
  claim({ request, id, previousHopId = '', byServiceWorker }: Pause): SentCall | undefined {
    if (this.#calls.size === 0) return undefined;
    const calls = [...this.#calls];
    const same = calls.filter(
      (call) => isSameCall(call.request, request) && (byServiceWorker || !call.isAnswered),
    );
    const isUnclaimed = ({ pauses }: SentCall): boolean => pauses.size === 0;
    // A worker may try twice, and may ask another host, or with another query.
    const mayBeSource = (call: SentCall): boolean =>
      isUnclaimed(call) && !call.isAnswered && endingOf(call.request) === endingOf(request);
    const found =
      calls.find(({ pauses }) => pauses.has(previousHopId)) ??
      same.find(isUnclaimed) ??
      (byServiceWorker ? (same[0] ?? calls.find(mayBeSource)) : undefined);
    found?.pauses.add(id);
    if (found?.isAnswered) this.#calls.delete(found);
    return found;
  }
}

function endingOf({ method, url }: HttpRequest): string {
  return `${method} ${URL.parse(url)?.pathname.split('/').at(-1)}`;
}
