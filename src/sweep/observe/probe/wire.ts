// What a sweep and the probe that it puts into each document and worker say to each other.

export const PROBE_KEY = 'faultline.probe';

/** Left, top, width and height, in CSS pixels from the top left corner of the page. */
export type Box = [number, number, number, number];

export const NODE_KINDS = ['text', 'field', 'graphic', 'canvas', 'box', 'dialog'] as const;

/** One thing on the page. */
export interface VisibleNode {
  /** A `box` is painted or has a state, and may be a skeleton, a spinner or only a border. */
  kind: (typeof NODE_KINDS)[number];
  /** What it says. For the kinds that say nothing, what tells it from others. */
  text: string;
  /** The tags on the way to it, with no classes or positions, so that neither a theme nor a neighbour changes it. */
  place: string;
  box: Box;
  /** In the main region, or in the header, navigation or footer around it. */
  region?: 'main' | 'around';
  /** It moves without end, or is marked as busy or as a progress bar. */
  isBusy?: boolean;
  /** It is the label of a button, a link or a tab. */
  isControl?: boolean;
  /** It is set as source code is. */
  isCode?: boolean;
  /** It is a disabled control. */
  isDisabled?: boolean;
  /** It is a box with nothing inside. */
  isEmpty?: boolean;
  /** It is announced to screen readers as an alert. */
  isAlert?: boolean;
  /** It floats in a small box or is announced as news, and so is likely to leave by itself. */
  isToast?: boolean;
  /** Its colour or its background, if that is between red and amber. */
  red?: string;
  /** The colour of a text or an icon, and whether it is struck through. */
  paint?: string;
  /** It asks for a user's name or password. */
  isLogin?: boolean;
}

export interface PageSnapshot {
  nodes: VisibleNode[];
  title: string;
  /** Its path and fragment. */
  route: string;
  /** The texts that lie under something opaque. */
  covered: string[];
  /** The part of the page that is in the window, and the few screens around that. */
  view: Box;
  area: Box;
  /** The page has more nodes than a snapshot takes. */
  isCut?: boolean;
}

/** A call that stops the page until it is answered. Nothing can be read of the page meanwhile, so this is taken before. */
export interface BlockingCall {
  method: string;
  url: string;
  snapshot: PageSnapshot;
}

export interface PageLink {
  url: string;
  /** Its text, and what else names it: its label, its title, its id and its classes. */
  words: string;
  /** It is marked as doing more than to open a page. */
  acts?: boolean;
  isInNavigation?: boolean;
}

/** Times are the page's, in milliseconds since it was first paused. */
export interface StepOrder {
  /** For a scope that has not been paused yet. */
  from: number;
  to: number;
  /** Something has arrived, so the page may have something to draw. */
  hasNews: boolean;
}

export interface Step {
  /** How far it got. It stops short at a change or a request. */
  at: number;
  /** When the page began to change. */
  changedAt?: number;
  /** What those began may still be going on, in another scope or in the browser. */
  ranTimeouts: boolean;
  /** How many it has started since the step before. */
  newWorkers: number;
}

export interface Probe {
  /** Pauses the timers, and runs those that are due by `to` without waiting for them. */
  step(order: StepOrder): Promise<Step>;
  /** Lets the timers run by themselves again. */
  resume(): void;
  /** The same, but those that are waiting never run. */
  dropTimers(): void;
  /** Nothing in a worker, or in a frame that is not shown. */
  snapshot(): PageSnapshot | undefined;
  /** The first of the ignored selectors that is not one. */
  badSelector(): string | undefined;
  links(): PageLink[];
  /** Those since it was last asked. */
  takeBlockingCalls(): BlockingCall[];
  /** Draws the text of a dialog, which Chrome leaves out of screenshots, and gives its box. Without one, removes it. */
  drawDialog(text?: string): Box | undefined;
}

export interface ProbeLaunch {
  /** Selectors of what is to be left out of every snapshot. */
  ignored: string[];
  /** With it, `Math.random` gives the same numbers in every run. */
  seed?: number;
  /** How far the page's clock is set ahead. */
  aheadMs?: number;
}
