import { matchOf } from '../../../rules/endpoints/endpoint.ts';
import { type CutEvidence, judgeCut } from '../../judge/cut.ts';
import { timelineOfConnection } from '../../judge/timeline.ts';
import { bareResult, type Subject, toResult } from '../../judge/to-result.ts';
import { CannotSee } from '../../observe/observations.ts';
import { type CutPlan, planCut } from '../../plan/cuts.ts';
import type { FoundEndpoint } from '../../plan/find-endpoints.ts';
import { IDLE, type Script, WAIT_MS } from '../../plan/script.ts';
import type { Examined, SweptPage } from '../swept-page.ts';
import { HOLD_RULE, holdingScript, NOT_OPENED, playCut } from './cut-run.ts';

/** Cuts the endpoint's stream or socket half-way through what the clean run got on it. */
export async function examineCut(page: SweptPage, found: FoundEndpoint): Promise<Examined> {
  const subject: Subject = { ...found, fault: 'cut' };
  const notReached = (reason: string): Examined => ({ result: bareResult(subject, 'not-reached', reason) });
  const plan = planCut(page.clean, matchOf(found.endpoint));
  if (!plan) return notReached(NOT_OPENED.missed);
  const { wasBroken, hasEnded } = plan.call;
  if (wasBroken) return notReached('The scenario breaks it itself, so there is no whole one to compare with');
  const outcome = await playCut(page, plan, true);
  if ('missed' in outcome) return notReached(outcome.missed);

  const { wasAtRest, timeline: faulted, warnings, ...seen } = outcome;
  const evidence: CutEvidence = { ...seen, cleanRuns: page.cleanRuns, isLasting: !hasEnded };
  let judgement = judgeCut(evidence);
  if (judgement.wantsControl) {
    const control = await playCut(page, plan, false);
    if ('missed' in control)
      throw new CannotSee(`The run to compare with did not get through. ${control.missed}`);
    evidence.control = control.trial;
    judgement = judgeCut(evidence);
  }
  const clean = timelineOfConnection(page.clean, plan.call, [
    { kind: 'nothing', text: hasEnded ? 'It ends' : 'It stays open' },
  ]);
  const [script, location] = [cuttingScript(plan, wasAtRest), await page.locate(judgement.exception)];
  return {
    evidence,
    result: toResult(subject, judgement, { script, timeline: { clean, faulted }, warnings, location }),
  };
}

function cuttingScript(plan: CutPlan, isAtRest: boolean): Script {
  if (isAtRest)
    return { actions: plan.action, last: [IDLE, { type: 'cut', match: plan.match, timeout: WAIT_MS }, IDLE] };
  return {
    ...holdingScript(plan),
    last: [{ type: 'release', rule: HOLD_RULE, with: { type: 'fail' }, timeout: WAIT_MS }, IDLE],
  };
}
