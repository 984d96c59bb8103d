import * as v from 'valibot';
import { parse } from '../../base/parse.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { coversPath } from '../../rules/endpoints/id-folder.ts';
import { FLAWS, type SweepResult, VERDICTS } from '../judge/results.ts';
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
      /** The first release did not write it. */
      flaw: v.optional(v.boolean()),
    }),
  ),
});

type Known = v.InferOutput<typeof BaselineSchema>['results'][number];

/** Gives the test for whether a result is a known one. */
export function parseBaseline(data: unknown): (result: SweepResult) => boolean {
  const { results } = parse(BaselineSchema, data);
  return (result) =>
    results.some(
      (known) => known.fault === result.fault && hasVerdict(known, result) && isAbout(known, result),
    );
}

/**
 * The first release told flaws apart less well, so a flaw of its naming stands for any. Only an uncaught exception,
 * which it never missed, has to have been a crash then too.
 */
function hasVerdict({ verdict, flaw }: Known, result: SweepResult): boolean {
  if (verdict === result.verdict) return true;
  const isUncaught = result.verdict === 'crash' && result.exception?.uncaught !== false;
  return flaw === undefined && FLAWS.includes(verdict) && result.flaw && !isUncaught;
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
