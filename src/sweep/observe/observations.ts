import type { HttpRequest } from '../../rules/http.ts';
import type { Command } from '../../scenario/command-schema.ts';
import type { BlockingCall, Box, PageLink, PageSnapshot } from './probe/wire.ts';

// What the runs of a sweep saw. It is plain data, and all that the judge goes by.

export interface Picture {
  /** In base64. */
  jpeg: string;
  /** The part of the page that it shows. */
  area: Box;
}

/** The page at one instant, while its timers were paused. */
export interface Moment {
  snapshot: PageSnapshot;
  picture?: Picture;
  /** The page came to look so right after an answer of the swept endpoint, and so not by a timer of its own. */
  isPrompt?: boolean;
  /** How many answers it had had by then. */
  answers?: number;
}

export interface PageException {
  /** With its stack, if it has one. */
  text: string;
  /** False for one that was caught and logged. */
  isUncaught: boolean;
  /** Where Chrome says that it was thrown or logged, as `url:line:column`. */
  position?: string;
}

/** One run in which an endpoint was held, and then given an answer of our choice. */
export interface Trial {
  /** How many of the scenario's actions had been taken when the request was sent, and when it was answered. */
  sentAfter: number;
  actions: number;
  held: PageSnapshot;
  /** Each change from the answer on, with the two below. */
  moments: Moment[];
  /** When the page first came to rest. */
  settled: Moment;
  /** After all its retries and timeouts. */
  final: Moment;
  /** It was still retrying when the sweep gave up. */
  isEndless?: boolean;
  exceptions: PageException[];
  /** Those from after it had settled. */
  lateExceptions: PageException[];
}

/** A call by script, a socket or a form's submission. Its times are only for telling what came first. */
export interface SeenCall {
  request: HttpRequest;
  /** How many documents the tab had shown by then, and how many actions had been taken. */
  load: number;
  sentAfter: number;
  sentAt: number;
  /** None if it failed or was given up. */
  answer?: { after: number; at: number };
  /** When its body ended. Two bodies need not end in the order of their heads. */
  finishedAt?: number;
  /** Those that the page got on it. */
  messages: { after: number; at: number }[];
  hasEnded: boolean;
  /** A rule or a command has cut or closed it. */
  wasBroken: boolean;
}

export interface SeenAction {
  command: Command;
  at: number;
}

/** A run with no fault. */
export interface CleanRun {
  calls: SeenCall[];
  /** The names of the `faultable` functions that it called. */
  functions?: string[];
  actions: SeenAction[];
  /** Those of its last page, in the run that is recorded. */
  links: PageLink[];
  /** The page after no action, after one, and so on. */
  points: Moment[];
  blockingCalls: BlockingCall[];
  exceptions: PageException[];
}

/** The run went wrong in a way that says nothing about the app. Its message is the reason. */
export class CannotSee extends Error {}

export const NO_PAGE: PageSnapshot = {
  nodes: [],
  title: '',
  route: '',
  covered: [],
  view: [0, 0, 0, 0],
  area: [0, 0, 0, 0],
};

export function isLong({ view, area }: PageSnapshot): boolean {
  return area[3] > view[3];
}
