import { stringifyJson } from '../../base/json.ts';
import type { Environment, OriginState, StoredCookie } from './start-state.ts';

// What a recording or a replay and the script that it puts into a page say to each other.

export const PAGE_BINDING = 'faultlineSession';
export const PAGE_COMMAND = 'faultline:session-command';
/** Shows the recorder of actions a file input that is in no document, as the event's `relatedTarget`. */
export const LOOSE_FILE_INPUT = 'faultline:file-input';

export interface Clock {
  /** The page's time. */
  at: number;
  /** The real time at which it was that. Without it, it is now. */
  since?: number;
}

export interface ReplayTask {
  kind: 'replay';
  clock: Clock;
  languages?: string[];
  /** `window.open` gives a stand-in, which hands back what the recorded popup did. */
  hasPopups: boolean;
  /** With it, the page has storage apart from the user's. */
  storage?: PrivateStorage;
}

export interface PrivateStorage {
  /** Starts the names of all that replays store in this tab. */
  owner: string;
  /** Starts those of this time through it. */
  prefix: string;
  /** Each with the cookies that its scripts can read. */
  origins: (OriginState & { cookies: StoredCookie[] })[];
}

export type PageTask =
  ReplayTask | { kind: 'record' } | { kind: 'read' } | { kind: 'restore'; state: OriginState };

/** What the task `read` gives. */
export interface PageReading {
  environment: Environment;
  state: OriginState;
  gaps: PageGap[];
}

/** What a popup did, as far as the page that opened it could tell. */
export type PopupEffect =
  | { type: 'message'; origin: string; data?: unknown }
  | { type: 'broadcast'; channel: string; data?: unknown }
  | { type: 'storage'; name: string; value?: string }
  | { type: 'cookie'; cookie: string }
  | { type: 'location'; url: string }
  | { type: 'close' };

export const PAGE_GAPS = [
  'largeStorage',
  'cryptoKey',
  'unreadableDatabase',
  'fileSystem',
  'filePicker',
  'peerConnection',
  'sharedWorker',
  'credentials',
] as const;
export type PageGap = (typeof PAGE_GAPS)[number];

export type PageReport =
  | { kind: 'gap'; gap: PageGap }
  | { kind: 'socketClosed'; url: string; code: number; reason: string; wasClean: boolean }
  /** Without a URL, the page has yet to send it anywhere. */
  | { kind: 'popup'; id: string; url?: string }
  | { kind: 'popupEffect'; id: string; effect: PopupEffect };

export type PageCommand =
  { kind: 'clock'; clock: Clock } | { kind: 'popupEffect'; id: string; effect: PopupEffect };

/** The source of an expression that does the task, which is source too, and gives its result. */
export function taskSource(gateSource: string, task: string): string {
  return `((launch) => {${gateSource}\nreturn launch.result})({ task: ${task} })`;
}

/** Not as a literal, in which a key `__proto__` would set a prototype. */
export function asSource(value: unknown): string {
  return `JSON.parse(${JSON.stringify(stringifyJson(value))})`;
}
