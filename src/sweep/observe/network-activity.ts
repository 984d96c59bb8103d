import { sleep } from '../../base/timers.ts';
import { isStreamed } from '../../network/body-policy.ts';
import type { RequestHistory } from '../../network/trace.ts';
import type { Traffic, TrafficEvent } from '../../network/traffic.ts';
import { isCall } from '../../rules/calls.ts';
import { API_TYPES, type HttpRequest } from '../../rules/http.ts';
import { isTransport } from '../plan/left-out.ts';
import { CannotSee } from './observations.ts';

export interface NetworkOptions {
  /** What the clean runs have found never to end, such as long polls. Nobody waits for it again. */
  endless: Set<string>;
  /** A clean run adds to those, and can afford a moment more after each script. Any other gives up. */
  isClean: boolean;
  /** A server sends a stream in its own time, where a replay has it all at once. */
  isLive: boolean;
  signal: AbortSignal;
}

const RECHECK_MS = 3;
/** How long each may keep one wait going. */
const PATIENCE_MS = { call: 10_000, file: 30_000, messages: 2000 };
/** A script has yet to be compiled when it has arrived, and a message may get a reply. */
const AFTERMATH_MS = { script: 60, message: 100, inCleanRun: 200 };

/** A stream is waited for while it goes on talking, and for less if it is a GET, which may well be a subscription. */
const STREAM_MS = { silence: 1500, get: 4000, other: 20_000 };

const nameOf = ({ method, url }: HttpRequest): string => `${method} ${url.split('?')[0]}`;

/** Tells when a page is waiting for the network, which is the one thing that a sweep has to sit out. */
export class NetworkActivity {
  /** The requests that the sweep itself keeps waiting. */
  isHeld: (request: HttpRequest) => boolean = () => false;
  /** Off between actions, since the next one may be meant for the middle of a stream. */
  awaitsStreams = false;
  readonly #streams = new Map<RequestHistory, { openedAt: number; heardAt: number }>();
  /** Sockets and event sources, which the traffic never counts as under way, and since when. */
  readonly #opening = new Map<RequestHistory, number>();
  readonly #answered = new WeakSet<HttpRequest>();
  readonly #waited = new Map<string, number>();
  #scriptsReadyAt = 0;
  #repliedAt = 0;
  #hasNews = false;

  constructor(
    private readonly traffic: Traffic,
    private readonly options: NetworkOptions,
  ) {}

  /** Gives the functions that stop it. */
  listen(): (() => void)[] {
    return [
      this.traffic.events.on((event) => {
        const { request } = event;
        if (isCall(request)) return;
        if (event.kind === 'response') this.#onResponse(event);
        const isConnection = request.type === 'websocket' || request.type === 'eventsource';
        if (isConnection && event.kind === 'request' && event.history)
          this.#opening.set(event.history, Date.now());
        if (isTransport(request) || isConnection) return this.#onMessage();
        this.#prolong(request);
        this.#hasNews = true;
      }),
      this.traffic.messages.on(({ history }) => {
        const stream = history && this.#streams.get(history);
        if (stream) stream.heardAt = Date.now();
        this.#onMessage();
      }),
    ];
  }

  /** Whether anything has been sent or has arrived since the last call. */
  takeNews(): boolean {
    const had = this.#hasNews;
    this.#hasNews = false;
    return had;
  }

  get isQuiet(): boolean {
    return !this.#hasNews && this.#awaited().size === 0;
  }

  beginWait(): void {
    this.#waited.clear();
  }

  /** False if the time is up first. */
  async whenIdle(ms: number): Promise<boolean> {
    const end = Date.now() + ms;
    for (let awaited = this.#awaited(); awaited.size > 0; awaited = this.#awaited()) {
      const before = Date.now();
      if (before >= end) return false;
      await sleep(RECHECK_MS);
      this.options.signal.throwIfAborted();
      for (const [name, patience] of awaited) this.#charge(name, Date.now() - before, patience);
    }
    return true;
  }

  /** By name, with the patience that each gets. */
  #awaited(): Map<string, number> {
    const awaited = new Map<string, number>();
    if (Date.now() < this.#scriptsReadyAt) awaited.set('scripts', Infinity);
    if (Date.now() < this.#repliedAt) awaited.set('messages', Infinity);
    for (const [history, since] of this.#opening)
      if (history.response || history.endedAt || Date.now() - since > PATIENCE_MS.messages)
        this.#opening.delete(history);
    if (this.#opening.size > 0 && (this.#waited.get('messages') ?? 0) < PATIENCE_MS.messages)
      awaited.set('messages', Infinity);
    if (this.awaitsStreams && this.#hasOpenStream()) awaited.set('streams', Infinity);
    for (const request of this.traffic.busy()) {
      // The probe waits for the body of a fetch, and only if the page reads it.
      const isDone = request.type === 'fetch' && this.#answered.has(request) && !this.options.isClean;
      // A function may be waiting for a timer, which the sweep has paused.
      if (isDone || isCall(request) || this.isHeld(request) || isTransport(request)) continue;
      awaited.set(nameOf(request), API_TYPES.includes(request.type) ? PATIENCE_MS.call : PATIENCE_MS.file);
      this.#prolong(request);
    }
    for (const name of this.options.endless) awaited.delete(name);
    return awaited;
  }

  #onResponse({ request, history, head }: Extract<TrafficEvent, { kind: 'response' }>): void {
    this.#answered.add(request);
    const isStream = API_TYPES.includes(request.type) && isStreamed(head, false) && !isTransport(request);
    if (isStream) this.#onMessage();
    if (history && isStream && this.options.isLive)
      this.#streams.set(history, { openedAt: Date.now(), heardAt: Date.now() });
  }

  #hasOpenStream(): boolean {
    const now = Date.now();
    return [...this.#streams].some(
      ([
        {
          request: { method },
          endedAt,
        },
        { openedAt, heardAt },
      ]) =>
        endedAt === undefined &&
        now - heardAt < STREAM_MS.silence &&
        now - openedAt < STREAM_MS[method === 'GET' ? 'get' : 'other'],
    );
  }

  #prolong({ type }: HttpRequest): void {
    if (type !== 'script') return;
    this.#scriptsReadyAt =
      Date.now() + (this.options.isClean ? AFTERMATH_MS.inCleanRun : AFTERMATH_MS.script);
  }

  #onMessage(): void {
    if ((this.#waited.get('messages') ?? 0) >= PATIENCE_MS.messages) return;
    this.#repliedAt = Date.now() + AFTERMATH_MS.message;
    this.#hasNews = true;
  }

  #charge(name: string, ms: number, patience: number): void {
    const waited = (this.#waited.get(name) ?? 0) + ms;
    this.#waited.set(name, waited);
    if (waited < patience) return;
    if (!this.options.isClean)
      throw new CannotSee(`The page was still waiting for ${name} after ${patience / 1000} s.`);
    this.options.endless.add(name);
  }
}
