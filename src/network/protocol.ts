import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';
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
  send<M extends Method>(method: M, params?: Params<M>, sessionId?: SessionId): Promise<Result<M>>;
  /** Returns the function that stops listening. */
  listen(listener: (event: ProtocolEvent) => void): () => void;
}

/** The protocol joins the values of a repeated header with line breaks. */
export function fromProtocolHeaders(headers: Record<string, string>): Header[] {
  return Object.entries(headers).flatMap(([name, values]) =>
    values.split('\n').map((value) => ({ name, value })),
  );
}
