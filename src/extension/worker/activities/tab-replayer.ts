import { isReplayable, typeOf } from '../../../session/har-entry.ts';
import { Replay, type ReplayOptions } from '../../../session/replay/replay.ts';
import type { Session } from '../../../session/session.ts';
import { readSession } from '../../session-store.ts';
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

  constructor(private readonly tab: TabContext) {}

  /** For the user to click through, so a scenario that is on ends. */
  async start(id: string, options: ReplayOptions): Promise<void> {
    await this.tab.changeActivity({ start: 'replay' });
    await this.load(id, options);
  }

  /** Answers from the session's start, also if it was on already. */
  async load(id: string, options: ReplayOptions): Promise<Replaying> {
    const { tab } = this;
    const before = this.current?.id === id ? this.current : undefined;
    const session = before?.session ?? (await readSession(id));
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
    replay.mayServeCode = (url) => consent.allows(url);
    replay.changed.on(() => tab.changed.emit());
    this.current = { id, session, replay, site, consent };
    void tab.changeActivity({ answerFrom: replay });
    await tab.connect('Replaying').catch(async (error: unknown) => {
      await this.stop();
      throw error;
    });
    return { id, session, replay, site, consent };
  }

  async stop(): Promise<void> {
    if (!this.current) return;
    this.current = undefined;
    await this.tab.changeActivity({ answerFrom: undefined });
  }
}
