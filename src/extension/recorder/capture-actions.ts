import { watchCalls } from './calls.ts';
import { watchEditors } from './editors.ts';
import { stop } from './events.ts';
import { watchFields } from './fields.ts';
import { watchFiles } from './files.ts';
import { watchHovers } from './hovers.ts';
import { watchKeys } from './keys.ts';
import { sendViewport } from './outbox.ts';
import { watchPointer } from './pointer.ts';
import { watchScrolling } from './scrolling.ts';
import { RECORDER_STOP } from './wire.ts';

// Runs in each frame of a tab that is being recorded, in a world that the page cannot see.

// A global of this world, which the page can neither see nor call.
Reflect.set(window, RECORDER_STOP, stop);
sendViewport(Date.now());
watchHovers();
watchPointer();
watchFields();
watchEditors();
watchKeys();
watchFiles();
watchScrolling();
watchCalls();
