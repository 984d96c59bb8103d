import type { CleanRun, Moment, Trial } from '../observe/observations.ts';
import type { Purpose } from '../plan/endpoint-facts.ts';
import { type AnswerFault, FAULT_KINDS } from '../plan/faults.ts';
import { type Ruling, rulingOn } from './checks.ts';
import { CleanPage } from './clean-page.ts';
import { Difference } from './difference.ts';
import { isUncaughtMistake, newExceptions } from './exceptions.ts';
import { findMessages } from './message.ts';

/** All that a verdict rests on. */
export interface Evidence {
  fault: AnswerFault;
  purpose: Purpose;
  cleanRuns: CleanRun[];
  trial: Trial;
  /** The control run gives the endpoint an empty answer. Otherwise it gives the real one. */
  hasEmptyAnswer: boolean;
  /** The real answer is an empty list. */
  isEmptyAnyway?: boolean;
  /** It shows what comes with emptiness or with time, and not with the fault. It is made only when it is asked for. */
  control?: Trial;
}

export type Judgement = Ruling & Required<Pick<Ruling, 'moment' | 'shown' | 'gone'>> & { clean: Moment };

export function judge(evidence: Evidence): Judgement {
  const { fault, purpose, cleanRuns, trial, hasEmptyAnswer, isEmptyAnyway = false, control } = evidence;
  const clean = new CleanPage(cleanRuns, trial);
  const difference = new Difference(trial, clean, purpose === 'read' ? undefined : control);
  const hasFailed = FAULT_KINDS[fault] === 'failure';
  // If the empty answer broke the app, what it showed then may be its error message.
  const isControlSound = newExceptions(control?.exceptions ?? [], clean.exceptions).length === 0;
  const messages = findMessages(difference, control, isControlSound && hasFailed);
  const prompt = newExceptions(trial.exceptions, clean.exceptions);
  const late = newExceptions(trial.lateExceptions, [...clean.exceptions, ...(control?.lateExceptions ?? [])]);
  const exceptions = [...prompt, ...late];
  const whenEmpty = hasEmptyAnswer && isControlSound ? control : undefined;
  const ruling = rulingOn({
    fault,
    purpose,
    trial,
    difference,
    messages,
    exceptions,
    hasFailed,
    hasEmptyAnswer,
    isEmptyAnyway,
    whenEmpty,
  });

  const needsMessage =
    (hasFailed || prompt.length > 0) && !prompt.some(isUncaughtMistake) && ruling.verdict !== 'junk';
  const mayComeByTimer = late.length > 0 && prompt.length === 0;
  return {
    moment: trial.settled,
    shown: difference.extra,
    gone: difference.gone,
    exception: exceptions[0],
    ...ruling,
    clean: clean.moment,
    wantsControl: !control && (ruling.wantsControl || mayComeByTimer || (messages.isInDoubt && needsMessage)),
  };
}
