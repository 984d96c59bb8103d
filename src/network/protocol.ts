import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';
import { encodeText, fromBase64 } from '../base/bytes.ts';
import { logFailure } from '../base/debug-log.ts';
import type { Header } from '../rules/http.ts';

type Commands = ProtocolMapping.Commands;
type Events = ProtocolMapping.Events;

export type Method = keyof Commands;
export type Params<M extends Method> = Commands[M]['paramsType'][0];
export type Result<M extends Method> = Commands[M]['returnType'];
export type Command = { [M in Method]: [method: M, params?: Params<M>] }[Method];

/** The tab's own session has no id; its frames and workers each have one. */
export type SessionId = string | undefined;

export type ProtocolEvent = {
  [M in keyof Events]: { method: M; params: Events[M][0]; sessionId: SessionId };
}[keyof Events];

/** All that the engine needs of a host: one tab's DevTools protocol connection, with flat sessions. */
export interface ProtocolPort {
  /** The tab's popups are attached too, each as a target of the type `page`. */
  readonly reachesPopups?: boolean;
  send<M extends Method>(method: M, params?: Params<M>, sessionId?: SessionId): Promise<Result<M>>;
  /** Returns the function that stops listening. */
  listen(listener: (event: ProtocolEvent) => void): () => void;
}

const INTERNED_HEADERS = 4096;
const interned = new Map<string, Header>();

/** The protocol joins the values of a repeated header with line breaks. */
export function fromProtocolHeaders(headers: Record<string, string>): Header[] {
  // Copied once more because a list that has grown keeps spare room, and the log has 200,000 of them.
  return Object.entries(headers)
    .flatMap(([name, values]) => values.split('\n').map((value) => intern(name, value)))
    .slice();
}

/** Nearly every header of a page's requests repeats, and would otherwise be most of the log's memory. */
function intern(name: string, value: string): Header {
  const key = `${name}\n${value}`;
  const known = interned.get(key);
  if (known) return known;
  if (interned.size >= INTERNED_HEADERS) interned.clear();
  const header = { name, value };
  interned.set(key, header);
  return header;
}

export function decodeProtocolBody(data: string, base64Encoded: boolean | undefined): Uint8Array {
  return base64Encoded ? fromBase64(data) : encodeText(data);
}

/** Resolves once the events that a target has sent so far have arrived, since the answer comes behind them. */
export async function flushEvents(port: ProtocolPort, sessionId?: SessionId): Promise<void> {
  await port
    .send('Runtime.evaluate', { expression: '0' }, sessionId)
    .catch(logFailure('flush a target’s events', TARGET_GONE));
}

/** How Chrome, Puppeteer and Playwright say that a tab, frame, worker or document went away during a command. */
export const TARGET_GONE =
  /(target|session|browser|connection|page).* (closed|gone|detached)|(no|not find) (session|target|tab|frame|default execution context|context)|session with given id|not attached|detached (frame|while)|frame (was|got) detached|context was destroyed/i;
