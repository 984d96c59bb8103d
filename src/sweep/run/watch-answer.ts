import type { Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { Moments } from './moments.ts';
import type { ObservedRun } from './observed-run.ts';
import type { TrialRules } from './trial-rules.ts';

/** In the page's time, after the last answer. The usual libraries wait at most 30 s between two retries. */
const PATIENCE_MS = 35_000;
const PROMPT_MS = 100;

export type FaultProgress = Pick<TrialRules, 'takeAnswer' | 'answers' | 'hasActed' | 'isEndless'>;

export interface Before {
  /** What the clean and the held page show, which needs no picture. */
  nodes: VisibleNode[];
  /** How many exceptions there were before the last action. */
  exceptions: number;
}

/** Watches what the page makes of the changed answer, and halts the scenario. Nothing if the fault has yet to act. */
export async function watchAnswer(
  { observer, run, exceptions }: ObservedRun,
  rules: FaultProgress,
  before: Before,
): Promise<Omit<Trial, 'actions' | 'sentAfter' | 'held'> | undefined> {
  const moments = new Moments(observer, before.nodes);
  let answeredAt = observer.now;
  const lastAnswer = (): number => {
    if (rules.takeAnswer()) answeredAt = observer.now;
    return answeredAt;
  };
  const watch = {
    isOver: () => rules.isEndless,
    onChange: (changedAt: number) =>
      moments.add({ isPrompt: changedAt - lastAnswer() <= PROMPT_MS, answers: rules.answers }),
  };

  await observer.settle(watch);
  lastAnswer();
  if (!rules.hasActed) return undefined;
  run.halt();
  observer.network.awaitsStreams = true;
  const settled = await moments.addPictured(false);
  const early = new Set(exceptions());
  await observer.settle({ ...watch, notBefore: () => lastAnswer() + PATIENCE_MS });
  const final = await moments.addPictured(true);
  const all = exceptions().slice(before.exceptions);
  return {
    ...{ settled, final, moments: moments.all, isEndless: rules.isEndless },
    exceptions: all.filter((exception) => early.has(exception)),
    lateExceptions: all.filter((exception) => !early.has(exception)),
  };
}
