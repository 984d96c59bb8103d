import * as v from 'valibot';
import { parse } from '../../base/parse.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { coversPath } from '../../rules/endpoints/id-folder.ts';
import { type SweepResult, VERDICTS } from '../judge/results.ts';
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

type Known = v.InferOutput<typeof BaselineSchema>['results'][number];

/** Gives the test for whether a result is a known one. */
export function parseBaseline(data: unknown): (result: SweepResult) => boolean {
  const { results } = parse(BaselineSchema, data);
  return (result) =>
    results.some(
      (known) => known.fault === result.fault && known.verdict === result.verdict && isAbout(known, result),
    );
}

/** A baseline may name an endpoint by one of its ids, or by its path alone, and stays good when a sweep knows better. */
function isAbout(known: Known, endpoint: Endpoint): boolean {
  if (nameOf(known) === nameOf(endpoint)) return true;
  if (known.method !== endpoint.method || known.origin !== endpoint.origin) return false;
  const mayGoByPath = !known.operation && endpoint.kind !== undefined && !matchOf(endpoint).graphql;
  if (known.operation !== endpoint.operation && !mayGoByPath) return false;
  if (!endpoint.path.endsWith('*')) return coversPath(endpoint.path, known.path);
  const last = known.path.split('/').at(-1) ?? '';
  return (
    known.path.startsWith(endpoint.path.slice(0, -1)) &&
    (endpoint.kind !== 'tRPC' || last.split(/,|%2C/i).includes(endpoint.operation ?? ''))
  );
}
