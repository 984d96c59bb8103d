import type * as v from 'valibot';
import type { BytesChange } from './corruptions.ts';
import type { HeaderChanges } from './headers.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from './http.ts';
import type { MessageStep } from './messages/message-step.ts';
import type { NetworkError } from './network-errors.ts';
import type { Phase, Stage } from './phases.ts';
import type { Throttling } from './throttling.ts';

/** All that Faultline knows of one kind of fault, but for its form in the panel. */
export interface Fault<Schema extends v.GenericSchema, Action = v.InferOutput<Schema>, Outcome = Action> {
  schema: Schema;
  /** The phase in which it first acts, and so is counted. */
  phase(action: Action): Phase;
  /** Its effect in a request phase. */
  onRequest?(action: Action, controls: RequestControls): Promise<void> | void;
  /** Its effect in a response phase, or when it is chosen on releasing a held response. */
  onResponse?(action: Action, controls: ResponseControls): Promise<void> | void;
  /** Its effect on one message of a connection. Without it, a rule with `message` is refused. */
  onMessage?: MessageFault<Action>;
  /** Says why this action makes no sense for the call of a `faultable` function, if it does not. */
  refusalForCall?(action: Action): string | undefined;
  /** Its sentence for a call, if not the one that it has for a request. */
  sentenceForCall?(action: Action, target: string): string;
  /** What it becomes when it is chosen on releasing a request that was held at this stage. */
  asOutcome?(action: Action, heldAt: Stage): Outcome;
  /** `target` names the requests, as in "PUT /api/todos/:id". */
  sentence(action: Action, target: string): string;
  /** The word or two that marks a touched row. By default, its type. */
  tag?(action: Action): string;
  needs: HostNeeds<Action>;
  risk(action: Action): Risk;
  playwright: PlaywrightExport<Action>;
}

/** What a fault can do at either stage. */
export interface Controls {
  /** As the page sent it. */
  readonly request: HttpRequest;
  /** In [0, 1). It follows from the rule's seed and count, so that a run repeats. */
  random(): number;
  /** Ends early if the rule is switched off. */
  wait(ms: number): Promise<void>;
  /** Waits for a release. */
  hold(): Promise<void>;
  /** Answers in the server's place. */
  respond(response: HttpResponse): void;
}

export interface RequestControls extends Controls {
  /** At the response stage, the server does its work first. */
  fail(error: NetworkError, stage?: Stage): void;
  changeRequest(change: (request: HttpRequest) => HttpRequest): void;
  throttle(throttling: Throttling): void;
  /** Says on the row that part of the fault cannot act. */
  warn(warning: string): void;
  /** Acts on the response as well, before the response phases do. */
  onResponse(effect: (controls: ResponseControls) => Promise<void>): void;
}

export interface ResponseControls extends Controls {
  fail(error: NetworkError): void;
  changeHead(change: (head: ResponseHead) => ResponseHead): void;
  changeBody(change: BodyChange): Promise<void>;
  /** Takes back the cookies that the server set. It needs `dropsCookies`. */
  dropCookies(): Promise<void>;
}

export type BodyChange =
  | BytesChange
  /** Replaces the body unread. With `namesCharset` its author chose the response's charset, which is then kept. */
  | { text: string; namesCharset?: boolean };

export interface MessageFault<Action> {
  step(action: Action): MessageStep;
  /** Says why this action makes no sense for a message, if it does not. */
  refusal?(action: Action): string | undefined;
  /** By default, those that it has for a request. */
  sentence?(action: Action, target: string): string;
  tag?: string;
}

export interface HostNeeds<Action> {
  /** A page cannot do it by itself, so a link refuses it. */
  debugger?: true;
  /** Chrome's `Network` domain, which alone reports that the page gave up on a waiting request, and can throttle. */
  networkDomain?: true;
  /** The speed that Chrome has to know of before the first request comes. */
  throttling?(action: Action): Throttling;
  /** Whether to approve CORS preflights. The server may be down or know nothing of CORS, which would hide the fault. */
  approvedPreflight?(action: Action): boolean;
  /** Whether the server's cookies must not count. Chrome stores them before any rule sees the response. */
  dropsCookies?(action: Action): boolean;
  /** Whether the server itself has to be asked, and the cache to be left as it is. */
  avoidsCache?(action: Action): boolean;
}

/** What an action could do in a file from someone else. It points at the action's own fields, not at copies. */
export type Risk =
  /** It only breaks or slows requests, with nothing that its author wrote. */
  | { kind: 'breaks' }
  | { kind: 'answers'; response: SuppliedResponse }
  | { kind: 'rewrites'; request?: SuppliedRequest; response?: SuppliedResponse };

export interface SuppliedRequest {
  url?: string;
  headers?: HeaderChanges;
}

export interface SuppliedResponse {
  headers?: HeaderChanges;
  body?: string;
  json?: unknown;
  base64?: string;
}

export interface PlaywrightExport<Action> {
  /** The source of a handler for `route`. */
  handler(action: Action, writer: SourceWriter): string;
  /** It only waits and then falls back, so it has to come before the handlers that answer. */
  waits?: true;
  /** The source of the functions that the handler may call, by name. */
  helpers?: Record<string, string>;
}

export interface SourceWriter {
  /** A value as source. Redacted secrets in it are read from the environment. */
  literal(value: unknown): string;
  /** The same, for an object that meets what the test's `parseJson` has read. It keeps every digit. */
  jsonLiteral(value: unknown): string;
  quote(text: string): string;
  /** Headers as Playwright takes them, with one value a name. */
  flattenHeaders(headers: HeaderChanges): Record<string, string>;
  /** Tells the user what the exported test does differently. */
  omit(note: string): void;
}
