import { plural } from '../../base/words.ts';
import { fileNamer } from '../../reports/file-names.ts';
import { type Endpoint, nameOf } from '../../rules/endpoints/endpoint.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { CrawledPage } from '../crawl/crawl-plan.ts';
import { isNewFlaw, type SweepResult, tally, VERDICTS, type Verdict } from '../judge/results.ts';
import type { Extent, ListedEndpoint } from '../plan/estimate.ts';
import type { SweepFault } from '../plan/faults.ts';

/** All that is known of a sweep, which need not have ended. */
export interface SweepReport extends Extent {
  /** With its includes written in. */
  scenario: Scenario;
  /** All that were found, and those of them that were to be swept. */
  endpoints: readonly ListedEndpoint[];
  chosen: readonly ListedEndpoint[];
  /** Those that a crawl came upon. */
  pages: readonly CrawledPage[];
  failOn: readonly Verdict[];
  results: readonly SweepResult[];
  /** What a reader has to know before trusting the results. */
  notices: readonly string[];
}

/** Results that are likely to have one cause. */
export interface Finding {
  /** The first stands for them all. */
  results: [SweepResult, ...SweepResult[]];
  /** For its scenario. */
  fileName: string;
}

/** Worst first, and within a verdict the widest first. What a baseline accepts goes with the harmless ones. */
export function findingsOf(results: readonly SweepResult[]): Finding[] {
  const groups = new Map<string, Finding['results']>();
  for (const result of results) {
    const key = `${result.accepted} ${result.cause}`;
    groups.set(key, [...(groups.get(key) ?? []), result] as Finding['results']);
  }
  const rankOf = ([first]: Finding['results']): number =>
    VERDICTS.indexOf(first.verdict) + (needsAttention(first) ? 0 : VERDICTS.length);
  const nameFile = fileNamer();
  return [...groups.values()]
    .sort((one, other) => rankOf(one) - rankOf(other) || other.length - one.length)
    .map((group) => ({ results: group, fileName: nameFile([nameOf(group[0]), group[0].fault], 'json') }));
}

export function needsAttention(result: SweepResult): boolean {
  return isNewFlaw(result) || (result.verdict === 'inconclusive' && !result.accepted);
}

/** Only what was seen can be shown again. */
export function isReproducible({ pictures }: SweepResult): boolean {
  return pictures !== undefined;
}

/** As in "GET /a under offline and status-500", for each endpoint of a finding. */
export function describeCases({ results }: Finding): { endpoint: string; faults: string; page?: string }[] {
  const names = [...new Set(results.map(nameOf))];
  return names.map((endpoint) => {
    const own = results.filter((result) => nameOf(result) === endpoint);
    return { endpoint, faults: own.map(({ fault }) => fault).join(', '), page: own[0]?.page };
  });
}

/** For the two pictures of a result, and for its two timelines. */
export function captionsOf({ fault }: SweepResult): Record<'clean' | 'faulted', string> {
  if (fault === 'reorder') return { clean: 'In order', faulted: 'Reordered' };
  if (fault === 'double-submit') return { clean: 'Once', faulted: 'Twice' };
  return { clean: 'Clean', faulted: fault === 'cut' ? 'Cut' : `Under ${fault}` };
}

export function warningsOf({ results }: Finding): string[] {
  return [...new Set(results.flatMap(({ warnings = [] }) => warnings))];
}

export function resultFor(
  results: readonly SweepResult[],
  endpoint: Endpoint,
  fault: SweepFault,
): SweepResult | undefined {
  return results.find((result) => result.fault === fault && nameOf(result) === nameOf(endpoint));
}

export function summarize(results: readonly SweepResult[]): string {
  const flaws = results.filter(isNewFlaw);
  const causes = flaws.length > 0 ? ` in ${plural(findingsOf(flaws).length, 'finding')}` : '';
  const accepted = results.filter((result) => result.accepted).length;
  return `${plural(flaws.length, 'flaw')}${causes}${accepted > 0 ? `, and ${accepted} accepted` : ''}: ${tally(results)}`;
}

/** Those that were found and not swept, each with the reason. */
export function unsweptOf({
  endpoints,
  chosen,
}: Pick<SweepReport, 'endpoints' | 'chosen'>): { endpoint: Endpoint; reason: string }[] {
  return endpoints.flatMap((each) =>
    chosen.some(({ endpoint }) => endpoint === each.endpoint)
      ? []
      : { endpoint: each.endpoint, reason: each.leftOut ?? 'not chosen' },
  );
}

export function describeStop(done: number, total: number): string {
  return `This sweep did not finish: ${total - done} of its ${plural(total, 'run')} were not made.`;
}
