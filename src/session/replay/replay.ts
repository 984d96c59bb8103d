import type { Exchange } from '../../network/exchange.ts';
import type { ConnectionFilters } from '../../network/messages/wire.ts';
import { toPrivateCookie } from '../../network/session/private-cookies.ts';
import type { Environment } from '../../network/session/start-state.ts';
import type { ReplayTask } from '../../network/session/wire.ts';
import type { Effect } from '../../network/trace.ts';
import type { Feed, Pages, Upstream } from '../../network/upstream.ts';
import { API_TYPES, defaultCookiePath, type HttpRequest } from '../../rules/http.ts';
import { isHotReload } from '../../rules/messages/hot-reload.ts';
import type { HarEntry } from '../har.ts';
import { endOf, isSocket, requestOf, startOf } from '../har-entry.ts';
import { type EventOf, eventsOf, type Session } from '../session.ts';
import { Findings } from './findings.ts';
import { Pace } from './pace.ts';
import { privateStorageOf } from './private-storage.ts';
import { pushTimesOf } from './push-times.ts';
import { RecordedAnswers } from './recorded-answers.ts';
import { ReplayClock } from './replay-clock.ts';
import type { ReplayOptions } from './replay-context.ts';
import { ReplayedConnections } from './replayed-connections.ts';
import { ReplayedExchange } from './replayed-exchange.ts';
import { ReplayedPopups } from './replayed-popups.ts';
import { Responder, type ResponderHost } from './responder.ts';
import { arrivalOf } from './writes.ts';

export type { ReplayOptions };

export const DEFAULT_REPLAY: ReplayOptions = { scope: 'all', speed: 'instant', onMiss: 'fail' };

/** A session in the network's place. */
export class Replay implements Upstream, ResponderHost {
  readonly findings = new Findings();
  readonly answers: RecordedAnswers;
  readonly clock: ReplayClock;
  readonly pace: Pace;
  readonly connectionFilters: ConnectionFilters;
  /** What the page had when the recording began. Only Faultline's own recordings say. */
  readonly start: EventOf<'start'> | undefined;
  /** Lets a host keep recorded pages and scripts from origins that the user has not allowed. */
  mayServeCode: (url: string) => boolean = () => true;
  /** The recorded one. A host may take out what it cannot set. */
  environment: Partial<Environment> | undefined;
  task: ReplayTask;
  readonly #responder: Responder;
  readonly #popups: ReplayedPopups;
  readonly #answersSockets: boolean;
  #attachment = new AbortController();
  #pages: Pages | undefined;
  #hasLoaded = false;

  constructor(
    private readonly session: Pick<Session, 'site' | 'entries'> & Partial<Pick<Session, 'events'>>,
    private readonly site: string | undefined,
    readonly options: ReplayOptions,
  ) {
    const popups = eventsOf(session, 'popup');
    [this.start] = eventsOf(session, 'start');
    this.environment = this.start?.environment;
    // With a session that has no messages, the app's own server is the better one for its sockets.
    this.#answersSockets =
      options.scope === 'all' || session.entries.some((entry) => isSocket(entry) && entry._webSocketMessages);
    const entries = session.entries.filter(
      (entry) => options.scope === 'all' || this.covers(requestOf(entry)),
    );
    const [first] = session.entries;
    this.clock = new ReplayClock(first ? startOf(first) : Date.now(), async (clock) =>
      this.#pages?.tell({ kind: 'clock', clock }),
    );
    this.answers = new RecordedAnswers({ site: session.site, entries }, site, () => this.clock.now());
    this.pace = new Pace(pushTimesOf(this.answers, popups), options.speed === 'instant');
    this.connectionFilters = ReplayedConnections.filtersFor(this.answers.entries, this.#answersSockets);
    this.task = {
      kind: 'replay',
      clock: this.clock.setting,
      languages: this.environment?.languages,
      hasPopups: popups.length > 0,
    };
    this.#responder = new Responder(this);
    this.#popups = new ReplayedPopups(this, popups);
    this.clock.changed.on(() => this.#changeTask({ clock: this.clock.setting }));
    this.answers.writes.gotThrough.on((write) => this.pace.onSent(arrivalOf(write)));
  }

  get ended(): AbortSignal {
    return this.#attachment.signal;
  }

  /** Anything that writes counts as an API call, a form or a beacon too. */
  covers(request: HttpRequest): boolean {
    const { type, method } = request;
    if (this.options.scope === 'all') return true;
    if (type === 'websocket') return this.#answersSockets && !isHotReload(request);
    return API_TYPES.includes(type) || method !== 'GET';
  }

  standIn(exchange: Exchange, report: (effect: Effect) => void): Exchange {
    return new ReplayedExchange(this.#responder, exchange, report);
  }

  takeFeed(request: HttpRequest): Feed | undefined {
    return this.#responder.connections.take(request);
  }

  attach(pages: Pages): () => void {
    this.#attachment = new AbortController();
    this.#renewStorage(pages);
    this.#pages = pages;
    const stop = pages.reports.on(({ report, origin }) => {
      if (report.kind === 'popup') void this.#popups.onOpened(pages, report, origin);
    });
    return () => {
      stop();
      this.#pages = undefined;
      this.#attachment.abort();
      void pages.tell({ kind: 'clock', clock: { at: Date.now(), since: Date.now() } });
    };
  }

  /** `actions` are the recorded times of the session's own actions, if those are about to be played. */
  rewind(actions: number[] = []): void {
    this.#hasLoaded = false;
    this.answers.rewind();
    this.findings.clear();
    this.pace.rewind(actions);
    this.#popups.rewind();
    if (this.#pages) this.#renewStorage(this.#pages);
    this.clock.rewind();
  }

  onNavigation(request: HttpRequest): void {
    // The page that was there may have been asking meanwhile.
    if (!this.#hasLoaded) {
      this.answers.rewind();
      this.findings.clear();
    }
    this.#hasLoaded = true;
    const match = this.covers(request) ? this.answers.find(request) : undefined;
    if (!match?.isRepeat) return this.clock.onLoad(match ? endOf(match.entry) : this.clock.now());
    this.answers.rewindTo(match.entry);
    this.clock.restartAt(endOf(match.entry));
  }

  isDue(at: number, write?: HarEntry): boolean {
    return this.pace.allows(at) && (!write || this.answers.writes.isThrough(write));
  }

  cookieChangerFor({ url }: HttpRequest): ((line: string) => string) | undefined {
    const { prefix, origins = [] } = this.task.storage ?? {};
    const { hostname, pathname } = new URL(url);
    if (!prefix || !origins.some(({ origin }) => new URL(origin).hostname === hostname)) return undefined;
    return (line) =>
      toPrivateCookie(line, {
        prefix,
        defaultPath: defaultCookiePath(pathname),
        now: this.clock.now(),
      });
  }

  #renewStorage({ storageOwner: owner }: Pages): void {
    const { start, session, site } = this;
    const liveOriginOf = (recorded: string): string | undefined => {
      const live = recorded === session.site ? (site ?? recorded) : recorded;
      return this.mayServeCode(live) ? live : undefined;
    };
    if (start)
      this.#changeTask({ storage: privateStorageOf(start, session.entries, { owner, liveOriginOf }) });
  }

  #changeTask(changes: Partial<ReplayTask>): void {
    this.task = { ...this.task, ...changes };
    this.answers.cookiePrefix = this.task.storage?.prefix;
    this.#pages?.refresh();
  }
}
