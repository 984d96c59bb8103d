import { logFailure } from '../../base/debug-log.ts';
import { sleep, within } from '../../base/timers.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import type { BrowserDriver } from '../../runtime/browser-driver.ts';
import { CallLog } from './call-log.ts';
import { NetworkActivity, type NetworkOptions } from './network-activity.ts';
import { CannotSee, isLong, type Moment, type Picture } from './observations.ts';
import type { PageSnapshot, VisibleNode } from './probe/wire.ts';
import { Probes } from './probes.ts';

/** Times are the page's. */
export interface Watch {
  /** It goes on at least until then. */
  notBefore?(): number;
  /** Ends it early. */
  isOver?(): boolean;
  /** Called with the timers paused. */
  onChange?(changedAt: number): Promise<void>;
}

/** In the page's time: it is at rest when nothing has happened for this long, or is taken to be after that. */
const REST_MS = { quiet: 600, longest: 2000 };
/** While the network takes longer than this, the page's timers keep pace with it. */
const SLOW_NETWORK_MS = 200;
/** Real time, for a page that never lets a watch end or never has a document. */
const GIVE_UP_MS = { watch: 90_000, document: 10_000 };
/** Real time, for what a timeout has begun and the probe does not know to wait for. */
const UNKNOWN_WORK_MS = 40;
const RECHECK_MS = 10;
/** Runs in parallel share the machine, and a page can wait long for its turn to draw. */
const PICTURE_MS = 20_000;

/** Takes one run's page through time, and reads what it shows. */
export class PageObserver {
  readonly network: NetworkActivity;
  readonly probes: Probes;
  readonly log = new CallLog();
  /** The page's time in milliseconds, which moves only as far as it is let. */
  now = 0;
  /** It has opened a confirm or a prompt since it was last resumed. */
  hasAsked = false;
  readonly #subscriptions: (() => void)[];
  /** Since the page was last resumed. */
  #dialogs: VisibleNode[] = [];

  constructor(
    private readonly driver: BrowserDriver,
    probeScript: string,
    private readonly options: NetworkOptions,
  ) {
    this.network = new NetworkActivity(driver.traffic, options);
    this.probes = new Probes(driver.host.connection, probeScript);
    this.#subscriptions = [
      ...this.network.listen(),
      ...this.log.listen(driver),
      driver.port.listen(({ method, params }) => {
        if (method !== 'Page.javascriptDialogOpening' || params.type === 'beforeunload') return;
        this.hasAsked ||= params.type !== 'alert';
        this.#dialogs.push({
          kind: 'dialog',
          text: params.message,
          place: '',
          box: [0, 0, 0, 0],
          isAlert: true,
        });
      }),
    ];
  }

  /** Lets the page come to rest, skipping through its timers, and leaves them paused. */
  async settle({ notBefore, isOver, onChange }: Watch = {}): Promise<void> {
    const { network } = this;
    const giveUpAt = Date.now() + GIVE_UP_MS.watch;
    let [start, activeAt, dialogs] = [this.now, this.now, this.#dialogs.length];
    let lastTimeoutAt: number | undefined;
    network.beginWait();
    for (;;) {
      if (Date.now() > giveUpAt) throw new CannotSee('The page never came to rest.');
      const isIdle = await network.whenIdle(SLOW_NETWORK_MS);
      if (isOver?.()) return;
      const hasNews = network.takeNews();
      if (hasNews) activeAt = this.now;
      if (!isIdle) start += SLOW_NETWORK_MS;
      const floor = Math.max(start, notBefore?.() ?? 0);
      const end = (): number => Math.min(Math.max(floor, activeAt + REST_MS.quiet), floor + REST_MS.longest);

      const from = this.now;
      const { awaitsWorker } = this.probes;
      if (awaitsWorker) await sleep(RECHECK_MS);
      const to = awaitsWorker ? from : Math.max(from, isIdle ? end() : from + SLOW_NETWORK_MS);
      const steps = await this.#whileLoading(() => this.probes.step({ from, to, hasNews }));
      this.now = Math.max(from, Math.min(...steps.map(({ at }) => at)));
      if (steps.some(({ ranTimeouts }) => ranTimeouts)) lastTimeoutAt = Date.now();
      const changes = steps.flatMap(({ changedAt }) => changedAt ?? []);
      if (this.#dialogs.length > dialogs) changes.push(this.now);
      dialogs = this.#dialogs.length;
      if (changes.length > 0) {
        activeAt = Math.max(activeAt, Math.min(...changes));
        await onChange?.(Math.min(...changes));
      }
      if (!isIdle || this.now < end() - 1 || !network.isQuiet || this.probes.awaitsWorker) continue;
      if (lastTimeoutAt === undefined) return;
      await sleep(lastTimeoutAt + UNKNOWN_WORK_MS - Date.now());
      lastTimeoutAt = undefined;
    }
  }

  skip(ms: number, watch: Watch = {}): Promise<void> {
    const end = this.now + ms;
    return this.settle({ ...watch, notBefore: () => end });
  }

  /** Skips ahead until it holds, by `ms` at most, and lets the page come to rest. Gives whether it holds. */
  async settleWhen(holds: () => boolean, ms: number): Promise<boolean> {
    if (!holds()) await this.skip(ms, { isOver: holds });
    await this.settle();
    return holds();
  }

  /** Its dialogs count as part of the page. */
  async snapshot(): Promise<PageSnapshot> {
    const snapshot = await this.#whileLoading(() => this.probes.snapshot());
    return { ...snapshot, nodes: [...snapshot.nodes, ...this.#dialogs] };
  }

  async look(isLast: boolean): Promise<Moment> {
    const snapshot = await this.snapshot();
    return { snapshot, picture: await this.picture(snapshot, isLast) };
  }

  /**
   * Call it right after the snapshot. Nothing if Chrome gives none. Only a run's last picture shows more than the window,
   * since Chrome resizes the page for that, on which menus close.
   */
  async picture(snapshot: PageSnapshot, isLast: boolean): Promise<Picture | undefined> {
    const showsMore = isLast && isLong(snapshot);
    const area = showsMore ? snapshot.area : snapshot.view;
    const dialog = snapshot.nodes.findLast(({ kind }) => kind === 'dialog');
    if (dialog) dialog.box = (await this.probes.drawDialog(dialog.text)) ?? dialog.box;
    const [x, y, width, height] = area;
    const taking = this.driver.port.send('Page.captureScreenshot', {
      ...{ format: 'jpeg', quality: 70, optimizeForSpeed: true },
      ...(showsMore && { captureBeyondViewport: true, clip: { x, y, width, height, scale: 1 } }),
    });
    const taken = await within(PICTURE_MS, taking.catch(logFailure('take a screenshot', TARGET_GONE)));
    if (dialog) await this.probes.drawDialog();
    return taken && { jpeg: taken.data, area };
  }

  /** Lets the timers run by themselves, for the scenario to go on. */
  resume(): Promise<void> {
    this.#dialogs = [];
    this.hasAsked = false;
    return this.probes.tell('resume');
  }

  stop(): void {
    for (const stop of this.#subscriptions) stop();
  }

  /** A page that outlives its run must not send what the next run would take for its own. */
  async dropTimers(): Promise<void> {
    await this.probes.tell('dropTimers').catch(logFailure('drop a page’s timers'));
  }

  /** Asks again for as long as the page is between two documents. */
  async #whileLoading<Answer>(ask: () => Promise<Answer | undefined>): Promise<Answer> {
    const { page } = this.driver;
    for (const end = Date.now() + GIVE_UP_MS.document; Date.now() < end; await sleep(RECHECK_MS)) {
      this.options.signal.throwIfAborted();
      if (page.isClosed() || !page.browser().connected) throw new Error('the page was closed');
      const answer = await ask();
      if (answer) return answer;
    }
    throw new CannotSee('The tab shows nothing that can be read, such as an error page of Chrome’s.');
  }
}
