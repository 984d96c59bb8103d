import { firstPage } from '../../../session/formats/har-file.ts';
import { isReplayable, typeOf } from '../../../session/har-entry.ts';
import { Replay, type ReplayOptions } from '../../../session/replay/replay.ts';
import { eventsOf, type Session } from '../../../session/session.ts';
import { readSession } from '../../sessions/session-store.ts';
import { loadPage } from '../chrome/load-page.ts';
import { noteReplayStorage, releaseReplayStorage } from '../storage/replay-leftovers.ts';
import type { TabContext } from '../tab/tab-context.ts';
import { Consent } from './consent.ts';

export interface Replaying {
  id: string;
  session: Session;
  replay: Replay;
  /** Where the app is now. */
  site: string | undefined;
  consent: Consent;
}

/** Answers one tab's requests from a session. */
export class TabReplayer {
  current: Replaying | undefined;
  /** The replay is on, and its page is yet to be loaded. */
  isOpening = false;
  /** Set from when a replay has given the page storage of its own, until the page has been left. */
  #hasPrivateStorage = false;
  #stopping: Promise<void> | undefined;

  constructor(private readonly tab: TabContext) {}

  /** For the user to click through, so a scenario that is on ends. */
  async start(id: string, options: ReplayOptions): Promise<void> {
    await this.tab.changeActivity({ start: 'replay' });
    this.isOpening = true;
    try {
      const { session, replay, site } = await this.load(id, options);
      // The user's own page would store what the replay answers, over the user's own login.
      if (replay.start || this.#hasPrivateStorage)
        await loadPage(this.tab.id, this.#pageToOpen(session, site));
    } finally {
      this.isOpening = false;
      this.tab.changed.emit();
    }
  }

  /** Answers from the session's start, also if it was on already. */
  async load(id: string, options: ReplayOptions): Promise<Replaying> {
    const { tab } = this;
    await this.#stopping;
    const before = this.current?.id === id ? this.current : undefined;
    const session = before?.session ?? (await readSession(tab.sessions, id));
    const site = before?.site ?? tab.state.location.site ?? session.site;
    const consent = before?.consent ?? (await Consent.load(tab.state.location.site, tab.questions));
    const code = session.entries.filter(
      (entry) =>
        options.scope === 'all' && isReplayable(entry) && ['document', 'script'].includes(typeOf(entry)),
    );
    const urls = code.map(({ request: { url } }) =>
      site && url.startsWith(`${session.site}/`) ? site : url,
    );
    await consent.permit(urls.map((url) => ({ url, to: 'answer for documents or scripts of' })));

    const replay = new Replay(session, site, options);
    replay.findings.changed.on(() => tab.changed.emit());
    await this.prepareStorage(replay, consent);
    this.current = { id, session, replay, site, consent };
    void tab.changeActivity({ answerFrom: replay });
    await tab.connect('Replaying').catch(async (error: unknown) => {
      await this.stop();
      throw error;
    });
    return { id, session, replay, site, consent };
  }

  stop(): Promise<void> {
    if (!this.current) return Promise.resolve();
    this.#stopping ??= this.#stop().finally(() => {
      this.#stopping = undefined;
    });
    return this.#stopping;
  }

  /** Call it before a replay answers. It may be a run's own, as a sweep's is. */
  async prepareStorage(replay: Replay, consent: Consent): Promise<void> {
    replay.mayServeCode = (url) => consent.allows(url);
    if (!replay.start) return;
    await noteReplayStorage(this.tab.engine.storageOwner, consent.origins, this.tab.isIncognito);
    this.#hasPrivateStorage = true;
  }

  /** For when a run's own replay has ended. */
  async releaseStorage(): Promise<void> {
    if (this.#hasPrivateStorage && !this.current) await this.leavePage(this.tab.engine.storageOwner);
  }

  /** Gives the tab a page with the user's own storage again. */
  leavePage(storageOwner: string): Promise<void> {
    this.#hasPrivateStorage = false;
    return releaseReplayStorage(this.tab.id, storageOwner, () => loadPage(this.tab.id));
  }

  async #stop(): Promise<void> {
    const { tab } = this;
    if (!this.#hasPrivateStorage) this.current = undefined;
    await tab.changeActivity({ answerFrom: undefined });
    if (this.#hasPrivateStorage) await this.leavePage(tab.engine.storageOwner);
    this.current = undefined;
    tab.changed.emit();
  }

  /** The one that the recording began on. */
  #pageToOpen(session: Session, site: string | undefined): string | undefined {
    // Only the command has the fragment, which is an app's route as often as not.
    const opening = eventsOf(session, 'command').find(({ command }) => command.type === 'navigate')?.command;
    const first = opening?.type === 'navigate' ? String(opening.url) : firstPage(session.entries);
    return first && site && first.startsWith(`${session.site}/`)
      ? site + first.slice(session.site?.length)
      : undefined;
  }
}
