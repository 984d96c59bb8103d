import type { HttpRequest, HttpResponse, ResponseHead } from '../rules/http.ts';
import type { NetworkError } from '../rules/network-errors.ts';
import type { Rule } from '../rules/rule.ts';
import type { Throttling } from '../rules/throttling.ts';

/** One request, paused by a host. Exactly one of `fail`, `respond` and `pass` ends it. */
export interface Exchange {
  /** As the page sent it. */
  readonly request: HttpRequest;
  /** Aborts when the page stops waiting. */
  readonly signal: AbortSignal;
  /** For a rule that meets this request at the other place of interception. */
  leavesOut?(rule: Rule): boolean;
  fail(error: NetworkError): Promise<void>;
  respond(response: HttpResponse): Promise<void>;
  /** Sends the request on its way. After `fetch`, lets the server's answer through, with this head if given. */
  pass(outgoing: Outgoing, head?: ResponseHead): Promise<void>;
  /** Sends the request and pauses its answer. Gives nothing if the network failed, which ends the exchange. */
  fetch(outgoing: Outgoing): Promise<Answer | undefined>;
}

export interface Outgoing {
  request: HttpRequest;
  throttling?: Throttling;
  /** A request with other headers, or a throttled one, avoids it in any case. */
  avoidsCache?: boolean;
}

export interface Answer {
  readonly head: ResponseHead;
  /** Reads once, however often it is called. */
  read(): Promise<BodyReading>;
  /** Why its body cannot become this edit of it or, given none, be replaced. Only a function's answer has such limits. */
  refuseChange?(edited?: Uint8Array): string | undefined;
  /** Takes back the cookies that the browser stored as the answer came, where the host can. */
  dropCookies?(): Promise<void>;
}

/** `unread` says why there is none. */
export type BodyReading = { bytes: Uint8Array } | { unread: string };
