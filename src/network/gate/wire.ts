import type { HttpRequest } from '../../rules/http.ts';
import type { Attempt, CallOptions, Delivery, LinkSpeed, RequestChanges } from './gated-call.ts';

// What the engine and a gate that the debugger has injected say to each other. Bodies are in base64.

/** Calls that a rule might match: the URL has these runs of text in this order. */
export interface CallFilter {
  runs: string[];
  methods?: string[];
}

export const EVERY_CALL: CallFilter = { runs: [] };

export function passesFilters(filters: CallFilter[], url: string, method: string): boolean {
  return filters.some(
    ({ runs, methods }) => (methods?.includes(method) ?? true) && runs.every((run) => url.includes(run)),
  );
}

export type GateCommand =
  | { kind: 'filter'; filters: CallFilter[] }
  | { kind: 'close' }
  | { kind: 'pass' | 'read'; id: number }
  | { kind: 'send'; id: number; changes: RequestChanges; speed?: LinkSpeed }
  | { kind: 'deliver'; id: number; delivery: Delivery<string> };

export type GateMessage =
  | { kind: 'call'; id: number; request: HttpRequest; options: CallOptions }
  | { kind: 'attempted'; id: number; attempt: Attempt }
  | { kind: 'body'; id: number; reading: { base64: string } | { unread: string } }
  | { kind: 'aborted'; id: number }
  /** The page's scripts ran before the gate came, and may have kept the browser's own `fetch`. */
  | { kind: 'late' };

/** A gate's last word. Unless it was told to close, it stopped hearing from the engine, and has let everything go. */
export interface Closed {
  kind: 'closed';
}

/** The engine holds this by a handle, so that it needs no global and no binding in the page. */
export interface GatePort<Message, Command> {
  /** The messages so far, once there is one or a moment has passed. Nothing tells the engine to stop asking. */
  poll(): Promise<(Message | Closed)[] | undefined>;
  /** `objects` are the page's own, which the debugger has found. */
  run(command: Command, objects?: unknown[]): unknown;
}

/** The gate's script finds this in its scope, under the name `launch`. */
export interface GateLaunch<Filters> {
  /** The event by which a second launch finds the gate of the first. */
  key: string;
  /** With these it starts the gate for connections or for functions, and without them the one for requests. */
  filters?: Filters;
  port?: unknown;
}

/** The source of an expression that starts a gate and gives its port. `filters` is source too. */
export function launchSource(gateSource: string, key: string, filters = 'undefined'): string {
  return `((launch) => {${gateSource}\nreturn launch.port})({ key: ${JSON.stringify(key)}, filters: ${filters} })`;
}

/** The source of an expression that closes the gate of this key, if there is one. */
export function closingSource(key: string): string {
  return `((found) => { dispatchEvent(new CustomEvent(${JSON.stringify(key)}, { detail: found })); found.port?.run({ kind: 'close' }) })({})`;
}
