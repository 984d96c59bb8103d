import { seededRandom } from '../../../base/random.ts';
import { replace } from '../../../page/replace.ts';
import { drawDialog } from './draw-dialog.ts';
import { swallowFalseResizes } from './false-resizes.ts';
import { watchShadowRoots } from './shadow-roots.ts';
import { Stepper } from './stepper.ts';
import { takeSnapshot } from './take-snapshot.ts';
import { PROBE_KEY, type Probe, type ProbeLaunch } from './wire.ts';

// The script that a sweep runs in each document, ahead of its own, and in each worker.

declare const launch: ProbeLaunch;

const key = Symbol.for(PROBE_KEY);
if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: startProbe(launch) });

function startProbe({ seed }: ProbeLaunch): Probe {
  let draws = 0;
  if (seed !== undefined) replace(Math, 'random', { apply: () => seededRandom(seed, draws++) });
  if (globalThis.document) {
    watchShadowRoots();
    swallowFalseResizes();
  }
  const stepper = new Stepper();
  return {
    step: (order) => stepper.step(order),
    resume: () => stepper.resume(),
    dropTimers: () => stepper.dropTimers(),
    snapshot: (ignored) => (globalThis.document ? takeSnapshot(ignored) : undefined),
    drawDialog,
  };
}
