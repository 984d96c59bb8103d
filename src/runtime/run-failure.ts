import { messageOf } from '../base/errors.ts';
import type { Run } from '../scenario/run.ts';
import { ScenarioError } from '../scenario/scenario-error.ts';

export interface RunFailure {
  step: string;
  reason: string;
}

/** Any error of a run as a failure. One from outside the steps is put at the step that the run had got to. */
export function toFailure(
  { scenario: { steps }, done }: Pick<Run, 'scenario' | 'done'>,
  error: unknown,
): RunFailure {
  if (error instanceof ScenarioError) return { step: error.step, reason: error.reason };
  return { step: (steps[done] ?? steps.at(-1))?.name ?? '', reason: messageOf(error) };
}
