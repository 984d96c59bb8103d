import pLimit from 'p-limit';
import { InputError, messageOf } from '../../../base/errors.ts';
import { within } from '../../../base/timers.ts';
import { puppeteerPageOf } from '../../../runtime/puppeteer-page.ts';
import { SessionRecorder } from '../../../session/recording/session-recorder.ts';
import type { StoredSession } from '../../database.ts';
import { newStoredSession } from '../../sessions/session-store.ts';
import { SessionWriter, sessionsChanged } from '../storage/session-writer.ts';
import type { TabContext } from '../tab/tab-context.ts';
import { ActionCapture } from './action-capture.ts';

const ANSWER_MS = 1000;
const NAME_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Records one tab. */
export class TabRecorder {
  #parts: { writer: SessionWriter; recorder: SessionRecorder; actions: ActionCapture } | undefined;
  readonly #queue = pLimit(1);

  constructor(private readonly tab: TabContext) {}

  get session(): StoredSession | undefined {
    return this.#parts?.writer.session;
  }

  get gaps(): string[] {
    return [...(this.#parts?.recorder.gaps ?? [])];
  }

  get actions(): ActionCapture | undefined {
    return this.#parts?.actions;
  }

  /** Reloads the page, since a replay needs all of its load. */
  start(site: string): Promise<void> {
    return this.#queue(async () => {
      if (this.#parts) return;
      const started = this.tab.changeActivity({ start: 'recording' });
      try {
        await started;
        await this.#begin(site);
      } catch (error) {
        await this.#end();
        throw error;
      }
    });
  }

  /** Gives the session's id. */
  stop(): Promise<string | undefined> {
    return this.#queue(() => this.#end());
  }

  async #begin(site: string): Promise<void> {
    const { tab } = this;
    const connection = await tab.connect('Recording');
    const page = await puppeteerPageOf(connection);
    const viewport = await page.evaluate(() => ({ width: innerWidth, height: innerHeight }));

    const name = `${new URL(site).host} ${NAME_TIME.format()}`;
    const writer = new SessionWriter(tab.sessions, newStoredSession({ name, site }, 'recording'), (error) => {
      tab.notify(`The recording has stopped, and what it had is kept. ${messageOf(error)}.`);
      void this.stop();
    });
    const recorder = new SessionRecorder(tab.engine, connection, tab.bridge.app, writer);
    recorder.foundGap.on(() => tab.changed.emit());
    const actions = new ActionCapture(connection, recorder);
    this.#parts = { writer, recorder, actions };
    await recorder.addStart();
    actions.addViewport(viewport, Date.now());
    tab.changed.emit();
    await Promise.all([actions.start(), writer.flush()]);
    await connection.port.send('Page.reload').catch((error: unknown) => {
      throw new InputError(`The page could not be reloaded: ${messageOf(error)}`);
    });
  }

  async #end(): Promise<string | undefined> {
    const parts = this.#parts;
    if (parts) {
      await Promise.all([within(ANSWER_MS, parts.actions.stop()), parts.recorder.stop()]);
      await parts.writer.flush({ state: 'complete' });
    }
    this.#parts = undefined;
    sessionsChanged.emit();
    await this.tab.changeActivity({ stop: 'recording' });
    return parts?.writer.session.id;
  }
}
