import type { Action } from '../../rules/action.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { bareResult, toResult } from '../judge/to-result.ts';
import { type Evidence, judge } from '../judge/verdict.ts';
import { CannotSee, type Moment, type Trial } from '../observe/observations.ts';
import { ANSWER_FAULTS, type AnswerFault } from '../plan/faults.ts';
import type { FoundEndpoint } from '../plan/find-endpoints.ts';
import { IDLE, type Script, WAIT_MS } from '../plan/script.ts';
import type { Examined, SweptPage } from './swept-page.ts';
import { playTrial, type TrialOutcome } from './trial.ts';

/** Leaves the answer as it is, and still tells when it has come. */
const REAL_ANSWER: Action = { type: 'rewrite', response: { headers: { 'X-Faultline-Sweep': 'control' } } };

/** Changes the endpoint's answer, and sees what the page makes of it. */
export async function examineAnswer(
  page: SweptPage,
  found: FoundEndpoint,
  fault: AnswerFault,
): Promise<Examined> {
  const { endpoint, purpose, emptying, isEmptyAnyway } = found;
  const subject = { ...found, fault };
  const play = (actions: Action[]): Promise<TrialOutcome> =>
    playTrial({ scenario: page.discovery.scenario, endpoint, actions, clean: page.clean }, page.options());
  // One for all faults of an endpoint. It is often the same run as that of `empty-arrays`.
  const playControl = (): Promise<TrialOutcome> =>
    page.once(`control ${nameOf(endpoint)}`, () => play(emptying.length > 0 ? emptying : [REAL_ANSWER]));

  const isControl = emptying.length === 1 && emptying[0] === ANSWER_FAULTS[fault];
  const outcome = await (isControl ? playControl() : play([ANSWER_FAULTS[fault]]));
  const { warnings } = outcome;
  if ('missed' in outcome) return { result: bareResult(subject, 'not-reached', outcome.missed, warnings) };

  const { trial } = outcome;
  const evidence: Evidence = {
    ...{ fault, purpose, trial, isEmptyAnyway },
    cleanRuns: page.cleanRuns,
    hasEmptyAnswer: emptying.length > 0,
  };
  let judgement = judge(evidence);
  if (judgement.wantsControl) {
    const control = await playControl();
    if ('missed' in control)
      throw new CannotSee(`The run to compare with did not get its answer. ${control.missed}`);
    evidence.control = control.trial;
    judgement = judge(evidence);
  }
  const script = scriptOfAnswer(endpoint, fault, trial, judgement.moment);
  const location = await page.locate(judgement.exception);
  return { evidence, result: toResult(subject, judgement, { script, location, warnings }) };
}

/** It waits for the calls as far as the last that changed the page. */
export function scriptOfAnswer(
  endpoint: Endpoint,
  fault: AnswerFault,
  { actions, moments, isEndless }: Trial,
  judged: Moment,
): Script {
  const match = matchOf(endpoint);
  const changed = moments.slice(0, moments.indexOf(judged) + 1).findLast(({ isPrompt }) => isPrompt);
  const call = { type: 'waitForRequest', match, timeout: WAIT_MS } as const;
  return {
    actions,
    rules: [{ id: 'swept', match, action: ANSWER_FAULTS[fault] }],
    last: [...Array.from({ length: changed?.answers || 1 }, () => call), ...(isEndless ? [] : [IDLE])],
  };
}
