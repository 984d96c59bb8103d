import type { LiveConnections } from '../network/messages/live-connections.ts';
import type { Pipeline } from '../network/pipeline.ts';
import type { Traffic } from '../network/traffic.ts';
import type { Conditions } from '../rules/conditions.ts';
import type { Match } from '../rules/match-schema.ts';
import type { Rule } from '../rules/rule.ts';
import type { AppLink } from './bridge/app-link.ts';
import type { CommandOf, Cookie } from './command-schema.ts';
import type { Dialog, DialogAnswer } from './dialogs.ts';
import type { InputCommand } from './input-schema.ts';
import type { RecorderCommand, Selectors } from './recorder-schema.ts';
import type { CommandData } from './scenario.ts';
import type { WaitLimit } from './waits.ts';

/** What a run lays over whatever the user has armed. */
export interface Overlay {
  rules: Rule[];
  conditions: Conditions;
  /** The connections that a rule or a message of the run will need, and those that it only waits on. */
  connections?: { changed: Match[]; awaited: Match[] };
  /** From the app's `reset` hook, for its own API calls. */
  apiHeaders?: { origins: string[]; headers: Record<string, string> };
}

export interface Deadline extends Partial<WaitLimit> {
  timeout: number;
  /** Aborts when the time is up or the run is stopped. */
  signal: AbortSignal;
}

export interface Capture {
  name: string;
  format: 'screenshot' | 'html' | 'pdf';
  bytes: Uint8Array;
}

export type ElementReading = NonNullable<CommandOf<'expect'>['read']>;

/** All that the runner needs of a host. */
export interface Driver {
  readonly app: AppLink;
  readonly pipeline: Pipeline;
  readonly traffic: Traffic;
  /** What relative URLs are relative to. */
  readonly baseUrl: string | undefined;
  /** What this host lacks for a command, as in "the Faultline extension". */
  lacks?(command: CommandData): string | undefined;
  /** Tells the host what is about to be played. */
  prepare?(commands: CommandData[]): void;
  /** All that was to be played has been, or has failed. */
  rest?(): void;
  /** `answer` is told whether the host has somebody else to answer. Gives the function that stops it. */
  watchDialogs?(answer: (dialog: Dialog, isAttended: boolean) => DialogAnswer | undefined): () => void;
  /** Resolves when it is live. */
  setOverlay(overlay: Overlay | undefined): Promise<void>;
  /** Resolves when the events of all that the page has done so far have arrived. */
  flush(): Promise<void>;
  /** The URL of the document that a command would act on. */
  urlOf(command: { frame?: number[]; target?: string }): string;
  /** Opens a scenario that names no page: starts the app afresh where it is, unless it is fresh. */
  reload(deadline: Deadline): Promise<void>;
  /** For a host that can outrun the app's first render. */
  whenRendered?(): Promise<void>;
  navigate(command: CommandOf<'navigate'>, deadline: Deadline): Promise<void>;
  perform(command: RecorderCommand | InputCommand, deadline: Deadline): Promise<void>;
  evaluate(expression: string): Promise<unknown>;
  readElement(selectors: Selectors, reading: ElementReading): Promise<unknown>;
  sendMessage: LiveConnections['send'];
  /** The rest only a real browser has. A host without them says so through `lacks`. */
  setCookies?(cookies: (Cookie & { url: string })[]): Promise<void>;
  /** Waits until one is open. */
  cutConnections?(match: Match, signal: AbortSignal): Promise<void>;
  capture?(command: CommandOf<'capture'>): Promise<Uint8Array>;
  /** Undoes what commands did to the browser: cookies and the viewport. */
  restore?(): Promise<void>;
}

export const CAPTURE_EXTENSIONS: Record<Capture['format'], string> = {
  screenshot: 'png',
  html: 'html',
  pdf: 'pdf',
};
