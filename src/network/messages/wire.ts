import { fromBase64, toBase64 } from '../../base/bytes.ts';
import type { HttpRequest, ResponseHead } from '../../rules/http.ts';
import type { Message, MessageData, MessageFilter } from '../../rules/messages/message.ts';
import type { Ending, MessageStep } from '../../rules/messages/message-step.ts';
import type { When } from '../../rules/rule.ts';
import type { Counter } from '../../rules/schedule.ts';
import type { CallFilter } from '../gate/wire.ts';

// What the engine and the gate for connections say to each other.

export type WireData = string | { base64: string };

export interface WireMessage extends Omit<Message, 'data'> {
  data: WireData;
}

/** The connections that the engine might want, which the gate has to know before it can ask. */
export interface ConnectionFilters {
  /** Bodies and event sources. Every socket is listened to, since that changes nothing. */
  streams: CallFilter[];
  handshakes: CallFilter[];
}

/** All that a page learns of a rule, and only for a connection of its own. */
export interface PageRule {
  /** It changes when the rule's count starts again. */
  key: number;
  filter: MessageFilter;
  when?: When;
  step: MessageStep;
  counter: Counter;
  /** It has a schedule, and acts in other frames or workers too, so the engine has to do the counting. */
  isShared: boolean;
}

export interface Grant {
  /** In the order in which they act. */
  rules: PageRule[];
  /** A body that is not wanted is left to the browser. */
  isWanted: boolean;
  /** For a link, which has no other way to see messages. */
  reportsAll: boolean;
  /** The engine hands it the rest of its body. */
  isFed?: boolean;
}

export const NO_GRANT: Grant = { rules: [], isWanted: false, reportsAll: false };

export interface ConnectionFacts {
  request: HttpRequest;
  /** Of a streamed body, with the URL that it came from in the end. */
  response?: ResponseHead & { url: string };
  /** When the app opened it, unless that was before the gate came. */
  at?: number;
  /** The app's listeners come first, so its messages cannot be stopped. */
  isUnreached?: boolean;
  /** A socket that waits for the engine's verdict, and whether the browser is connecting it meanwhile. */
  handshake?: 'deferred' | 'started';
  /** The page was built by webpack-dev-server, whose socket has no other mark. */
  isWebpackPage?: boolean;
}

/** Where a message lies among those that came in: a socket counts messages, and a body bytes. */
export interface Span {
  start: number;
  end: number;
}

/** After `try`, the gate connects, keeps the outcome from the app, and asks again. With a protocol, the engine is the server. */
export type Verdict = 'connect' | 'try' | 'refuse' | { protocol: string };

/** What the engine says in the server's place. */
export type FeedItem = { data: WireData } | { ending: Ending };

export interface Count {
  isDue: boolean;
  nth: number;
}

export type Question =
  | { kind: 'handshake'; id: number }
  | { kind: 'count'; id: number; key: number }
  | { kind: 'hold'; id: number; serial: number; key: number; message: WireMessage }
  /** The gate is about to make this source's requests itself. */
  | { kind: 'eventSource'; url: string };

export interface Answers {
  handshake: Verdict;
  count: Count;
  /** What was chosen with the release. */
  hold: MessageStep;
  eventSource: true;
}

export const GATE_PROBLEMS = ['overflow', 'paused', 'notJson', 'noLastEventId'] as const;
export type GateProblem = (typeof GATE_PROBLEMS)[number];

export type ConnectionReport =
  | { kind: 'opened'; id: number; facts: ConnectionFacts; position: number }
  | { kind: 'ended'; id: number; by?: Ending['kind'] }
  | { kind: 'question'; ticket: number; question: Question }
  | { kind: 'withdrawn'; ticket: number }
  /** Since the last such report. */
  | { kind: 'counted'; key: number; counter: Counter }
  /** Rules have fired on a message. An outgoing one comes along, since the network may never see it. */
  | { kind: 'touched'; id: number; serial: number; keys: number[]; span?: Span; message?: WireMessage }
  | { kind: 'settled'; id: number; serial: number; isDelivered: boolean; edited?: WireData }
  /** All that came in before this position has been delivered or dropped. */
  | { kind: 'progress'; id: number; position: number }
  | { kind: 'seen'; id: number; message: WireMessage }
  /** What would have gone to the server, if the engine were not in its place. */
  | { kind: 'sent'; id: number; data: WireData }
  | { kind: 'problem'; id: number; problem: GateProblem };

/** What an event source that the browser has been running has to know, to go on where it was. */
export interface Resumption {
  lastEventId?: string;
  retry?: number;
}

export type ConnectionCommand =
  | { kind: 'filter'; filters: ConnectionFilters }
  /** Comes with the sockets or event sources that the page has. */
  | { kind: 'adopt' }
  | { kind: 'grant'; id: number; grant: Grant }
  | { kind: 'answer'; ticket: number; answer?: Answers[keyof Answers] }
  | { kind: 'end'; id: number; ending: Ending; resumption?: Resumption }
  | { kind: 'send'; id: number; message: WireMessage }
  | { kind: 'feed'; id: number; item: FeedItem }
  /** Gives those that a Socket.IO client uses, or nothing while it would not hear an event. */
  | { kind: 'namespaces'; id: number }
  /** Gives the number of reports that have been posted, once all that is due has been. */
  | { kind: 'flush' }
  | { kind: 'close' };

export function toWireData(data: MessageData): WireData {
  return typeof data === 'string' ? data : { base64: toBase64(data) };
}

export function fromWireData(data: WireData): MessageData {
  return typeof data === 'string' ? data : fromBase64(data.base64);
}

export function toWireMessage(message: Message): WireMessage {
  return { ...message, data: toWireData(message.data) };
}

export function fromWireMessage(message: WireMessage): Message {
  return { ...message, data: fromWireData(message.data) };
}
