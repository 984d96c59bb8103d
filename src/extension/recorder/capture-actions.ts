import { watchCalls } from './calls.ts';
import { watchEditors } from './editors.ts';
import { stop } from './events.ts';
import { endTypingIfPaused, watchFields } from './fields.ts';
import { watchFiles } from './files.ts';
import { watchHistory } from './history.ts';
import { sendCurrentHover, watchHovers } from './hovers.ts';
import { watchKeys } from './keys.ts';
import { sendViewport } from './outbox.ts';
import { watchPastes } from './pastes.ts';
import { watchPointer } from './pointer.ts';
import { watchScrolling } from './scrolling.ts';
import { RECORDER_CONTROLS, type RecorderControls } from './wire.ts';

// Runs in each frame of a tab that is being recorded, in a world that the page cannot see.

function onRequest(): void {
  sendCurrentHover();
  endTypingIfPaused();
}

// A global of this world, which the page can neither see nor call.
Reflect.set(window, RECORDER_CONTROLS, { stop, onRequest } satisfies RecorderControls);
sendViewport(Date.now());
watchHovers();
watchPointer();
watchFields();
watchEditors();
watchKeys();
watchPastes();
watchFiles();
watchHistory();
watchScrolling();
watchCalls();
