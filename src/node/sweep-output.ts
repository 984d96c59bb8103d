import path from 'node:path';
import type { Endpoint } from '../rules/endpoints/endpoint.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { CrawledPage } from '../sweep/crawl/crawl-plan.ts';
import { fails, isNewFlaw, type SweepResult, type Verdict } from '../sweep/judge/results.ts';
import { untriedOf } from '../sweep/plan/estimate.ts';
import { scenarioFileOf, scenarioOfResult } from '../sweep/plan/fault-scenario.ts';
import type { SweepFault } from '../sweep/plan/faults.ts';
import type { LeftOutReason } from '../sweep/plan/left-out.ts';
import { contactSheet } from '../sweep/report/contact-sheet.ts';
import { sweepJUnit } from '../sweep/report/junit.ts';
import { sweepMarkdown } from '../sweep/report/markdown.ts';
import { findingsOf, type SweepReport } from '../sweep/report/report.ts';
import { writeTo } from './files.ts';

export interface SweptEndpoint extends Endpoint {
  /** The address of the crawled page that it was first seen on. */
  page?: string;
  swept: boolean;
  /** Why it is swept only if it is included. */
  leftOut?: LeftOutReason;
  /** The faults that can do nothing to it. */
  skippedFaults: SweepFault[];
}

/** Flaws that are likely to have one cause. */
export interface SweepFinding {
  verdict: Verdict;
  evidence: string;
  /** Their places in `results`. */
  results: number[];
  /** It ends in the state of the first. */
  scenario: Scenario;
}

/** What `faultline sweep --json` prints, and so a baseline too. */
export interface SweepOutcome {
  /** Its name. */
  scenario: string;
  /** It got to its end, and no result that is not accepted has a verdict to fail on. */
  passed: boolean;
  complete: boolean;
  /** How many results are flaws and not accepted. */
  flaws: number;
  notices: string[];
  endpoints: SweptEndpoint[];
  /** Those that a crawl came upon, visited or skipped. */
  pages: CrawledPage[];
  /** The orders that were beyond the budget of `reorder`. */
  untried: string[];
  results: Omit<SweepResult, 'script' | 'cause' | 'pictures'>[];
  findings: SweepFinding[];
}

export interface SweepFiles {
  out: string;
  junit?: string;
  markdown?: string;
}

export function listEndpoints({ endpoints, chosen, faults }: SweepReport): SweptEndpoint[] {
  return endpoints.map((found) => {
    const swept = chosen.find(({ endpoint }) => endpoint === found.endpoint);
    const { endpoint, page, leftOut, skipped } = swept ?? found;
    return {
      ...endpoint,
      ...(page && { page }),
      swept: swept !== undefined,
      ...(leftOut && { leftOut }),
      skippedFaults: skipped.filter((fault) => faults.includes(fault)),
    };
  });
}

export function toOutcome(report: SweepReport, complete: boolean): SweepOutcome {
  const { scenario, results, failOn, notices } = report;
  const flaws = results.filter(isNewFlaw);
  return {
    scenario: scenario.name,
    passed: complete && !results.some((result) => fails(result, failOn)),
    complete,
    flaws: flaws.length,
    notices: [...notices],
    endpoints: listEndpoints(report),
    pages: [...report.pages],
    untried: untriedOf(report.chosen, report),
    results: results.map(({ script: _script, cause: _cause, pictures: _pictures, ...result }) => result),
    findings: findingsOf(flaws).map(({ results: group }) => ({
      verdict: group[0].verdict,
      evidence: group[0].evidence,
      results: group.map((result) => results.indexOf(result)),
      scenario: scenarioOfResult(scenario, group[0]),
    })),
  };
}

/** Gives the contact sheet's path. A file that cannot be written does not cost the others. */
export async function writeSweepFiles(
  report: SweepReport,
  { out, junit, markdown }: SweepFiles,
): Promise<string> {
  const sheet = path.join(out, 'index.html');
  const flawed = findingsOf(report.results).filter(({ results }) => results[0].flaw);
  const writes = [
    writeTo(sheet, contactSheet(report)),
    writeTo(junit ?? path.join(out, 'junit.xml'), sweepJUnit(report)),
    writeTo(markdown ?? path.join(out, 'summary.md'), sweepMarkdown(report)),
    ...flawed.map(({ fileName, results }) =>
      writeTo(
        path.join(out, 'scenarios', fileName),
        scenarioFileOf(scenarioOfResult(report.scenario, results[0])),
      ),
    ),
  ];
  await Promise.allSettled(writes);
  await Promise.all(writes);
  return sheet;
}
