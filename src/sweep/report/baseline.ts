import * as v from 'valibot';
import { parse } from '../../base/parse.ts';
import { type SweepResult, VERDICTS } from '../judge/results.ts';
import { nameOf } from '../plan/endpoint.ts';
import { SWEEP_FAULT_NAMES } from '../plan/faults.ts';

/** What `faultline sweep --json` prints is itself a baseline. */
const BaselineSchema = v.object({
  results: v.array(
    v.object({
      method: v.string(),
      path: v.string(),
      origin: v.optional(v.string()),
      operation: v.optional(v.string()),
      fault: v.picklist(SWEEP_FAULT_NAMES),
      verdict: v.picklist(VERDICTS),
    }),
  ),
});

/** Gives the test for whether a result is a known one. */
export function parseBaseline(data: unknown): (result: SweepResult) => boolean {
  const keyOf = (result: v.InferOutput<typeof BaselineSchema>['results'][number]): string =>
    `${nameOf(result)} ${result.fault} ${result.verdict}`;
  const known = new Set(parse(BaselineSchema, data).results.map(keyOf));
  return (result) => known.has(keyOf(result));
}
