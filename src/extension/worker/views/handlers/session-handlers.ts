import { keepSession } from '../../storage/incognito-store.ts';
import { sessionsChanged } from '../../storage/session-writer.ts';
import type { Handlers } from './handlers.ts';
import { requireSite } from './tab-handlers.ts';

export const sessionHandlers: Handlers<
  | 'startRecording'
  | 'stopRecording'
  | 'startReplay'
  | 'stopReplay'
  | 'sessionsChanged'
  | 'sessionStore'
  | 'keepSession'
> = {
  startRecording: (tab) => tab.recorder.start(requireSite(tab.state)),
  stopRecording: ({ recorder }) => recorder.stop(),

  startReplay: ({ replayer }, { id, options }) => replayer.start(id, options),

  async stopReplay(tab) {
    if (tab.player.current?.key.source === 'session') await tab.stopPlaying();
    await tab.replayer.stop();
  },

  sessionsChanged: () => sessionsChanged.emit(),
  sessionStore: ({ sessions }, { method, args }) => Reflect.apply(sessions[method], sessions, args),
  keepSession: (_tab, { id }) => keepSession(id),
};
