import { Emitter } from '../../base/emitter.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Connection } from '../../network/cdp/connection.ts';
import type { Engine } from '../../network/engine.ts';
import type { AppLink } from '../../scenario/bridge/app-link.ts';
import type { HarEntry } from '../har.ts';
import type { Session, SessionEvent, SessionHead } from '../session.ts';
import { PAGE_GAP_TEXTS } from './gaps.ts';
import { watchPageErrors } from './page-errors.ts';
import { readStart } from './read-start.ts';
import { recordDialogs } from './record-dialogs.ts';
import { recordFaults } from './record-faults.ts';
import { recordPopups } from './record-popups.ts';
import { TrafficRecorder } from './traffic-recorder.ts';

/** Where a recording goes as it happens. Putting a number again replaces what had it. */
export interface SessionSink {
  putEntry(number: number, entry: HarEntry): void;
  putEvent(number: number, event: SessionEvent): void;
}

/** Puts a tab's traffic, faults, dialogs, popups, signals and errors on one timeline. The user's input is added by the host. */
export class SessionRecorder {
  /** What has happened and could not be recorded, in sentences. */
  readonly gaps = new Set<string>();
  readonly foundGap = new Emitter();
  readonly #traffic: TrafficRecorder;
  readonly #subscriptions: (() => void)[];
  #events = 0;

  constructor(
    private readonly engine: Engine,
    private readonly connection: Connection,
    app: AppLink,
    private readonly sink: SessionSink,
  ) {
    const { port, pageTasks } = connection;
    const add = (event: SessionEvent): void => void this.add(event);
    this.#traffic = new TrafficRecorder(engine, port, {
      putEntry: (number, entry) => sink.putEntry(number, entry),
      addGap: (text) => this.addGap(text),
    });
    this.#subscriptions = [
      app.signalled.on((signal) => add({ kind: 'signal', at: Date.now(), ...signal })),
      watchPageErrors(port, (error) => add({ kind: 'error', ...error })),
      recordFaults(engine, add),
      recordDialogs(port, add),
      recordPopups(port, pageTasks, this),
      pageTasks.reports.on(({ report }) => {
        if (report.kind === 'gap') this.addGap(PAGE_GAP_TEXTS[report.gap]);
        if (report.kind === 'socketClosed') this.#traffic.onSocketClosed(report);
      }),
    ];
  }

  /** Gives the event's number, under which it can be replaced. */
  add(event: SessionEvent, number = this.#events++): number {
    this.sink.putEvent(number, event);
    return number;
  }

  /** Records what the page has stored now. */
  async addStart(): Promise<void> {
    const at = Date.now();
    const { start, gaps } = await readStart(this.engine.gateSource, this.connection);
    this.add({ kind: 'start', at, ...start });
    for (const gap of gaps) this.addGap(gap);
  }

  addGap(text: string): void {
    if (this.gaps.has(text) || this.gaps.size >= LIMITS.warnings) return;
    this.gaps.add(text);
    this.add({ kind: 'gap', at: Date.now(), text });
    this.foundGap.emit();
  }

  async stop(): Promise<void> {
    for (const stop of this.#subscriptions) stop();
    await this.#traffic.stop();
  }
}

export class MemorySink implements SessionSink {
  readonly #entries: HarEntry[] = [];
  readonly #events: SessionEvent[] = [];

  putEntry(number: number, entry: HarEntry): void {
    this.#entries[number] = entry;
  }

  putEvent(number: number, event: SessionEvent): void {
    this.#events[number] = event;
  }

  toSession(head: SessionHead): Session {
    return {
      ...head,
      entries: this.#entries.flat(),
      events: this.#events.toSorted((one, other) => one.at - other.at),
    };
  }
}
