import { seededRandom } from '../../../base/random.ts';
import { replace } from '../../../page/replace.ts';
import { watchBlockingCalls } from './blocking-calls.ts';
import { drawDialog } from './draw-dialog.ts';
import { readLinks } from './read-links.ts';
import { watchShadowRoots } from './shadow-roots.ts';
import { Stepper } from './stepper.ts';
import { isSelector, takeSnapshot } from './take-snapshot.ts';
import { watchValidation } from './validation-bubble.ts';
import { PROBE_KEY, type Probe, type ProbeLaunch } from './wire.ts';

// The script that a sweep runs in each document, ahead of its own, and in each worker.

declare const launch: ProbeLaunch;

const key = Symbol.for(PROBE_KEY);
if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: startProbe(launch) });

function startProbe({ seed, aheadMs, ignored }: ProbeLaunch): Probe {
  let draws = 0;
  if (seed !== undefined) replace(Math, 'random', { apply: () => seededRandom(seed, draws++) });
  const isDocument = globalThis.document !== undefined;
  if (isDocument) {
    watchShadowRoots();
    watchValidation();
  }
  const snapshot: Probe['snapshot'] = () =>
    isDocument ? takeSnapshot(ignored.filter(isSelector).join()) : undefined;
  const blockingCalls = isDocument ? watchBlockingCalls(snapshot) : [];
  const stepper = new Stepper(aheadMs);
  return {
    step: (order) => stepper.step(order),
    resume: () => stepper.resume(),
    dropTimers: () => stepper.dropTimers(),
    snapshot,
    badSelector: () => ignored.find((selector) => !isSelector(selector)),
    links: () => readLinks(ignored.filter(isSelector).join()),
    takeBlockingCalls: () => blockingCalls.splice(0),
    drawDialog,
  };
}
