import { junitXml, type TestCase } from '../../reports/junit.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import { fails } from '../judge/results.ts';
import { pairsOf } from '../plan/estimate.ts';
import { resultFor, type SweepReport } from './report.ts';

/** One test for each endpoint and fault. */
export function sweepJUnit({ scenario, chosen, faults, results, failOn }: SweepReport): string {
  return junitXml(
    pairsOf(chosen, faults).map(({ found: { endpoint }, fault }): TestCase => {
      const test = { group: scenario.name, name: `${nameOf(endpoint)} under ${fault}`, output: [] };
      const result = resultFor(results, endpoint, fault);
      if (!result) return { ...test, skipped: 'The sweep did not get this far' };
      const { verdict, evidence, accepted, exception, timeline, page, warnings = [] } = result;
      const message = `${verdict}${accepted ? ', accepted' : ''}: ${evidence}`;
      const lines = [
        message,
        ...(page ? [`On ${page}`] : []),
        ...(timeline?.faulted.map(({ text }) => text) ?? []),
        ...(exception ? [exception.location ?? [], exception.stack].flat() : []),
      ];
      if (fails(result, failOn)) return { ...test, failure: { message, lines }, output: warnings };
      if (verdict === 'not-reached') return { ...test, skipped: message, output: warnings };
      return { ...test, output: [...lines, ...warnings] };
    }),
  );
}
