import { sessionsChanged } from '../../activities/tab-recorder.ts';
import type { Handlers } from './handlers.ts';
import { requireSite } from './tab-handlers.ts';

export const sessionHandlers: Handlers<
  'startRecording' | 'stopRecording' | 'startReplay' | 'stopReplay' | 'sessionsChanged'
> = {
  startRecording: (tab) => tab.recorder.start(requireSite(tab)),
  stopRecording: ({ recorder }) => recorder.stop(),

  async startReplay({ player, replayer }, { id, options }) {
    await player.stop();
    await replayer.start(id, options);
  },

  async stopReplay({ player, replayer }) {
    if (player.current?.key.source === 'session') await player.stop();
    await replayer.stop();
  },

  sessionsChanged: () => sessionsChanged.emit(),
};
