import { groupOf } from '../scenario/scenario.ts';
import { markup } from './markup.ts';

/** How one scenario went. `faultline run --json` prints these. */
export interface ScenarioResult {
  name: string;
  status: 'passed' | 'failed';
  durationMs: number;
  /** The steps that were completed. */
  steps: string[];
  /** The files that `capture` commands wrote. */
  captures: string[];
  /** In a replay, the requests that the session had no answer for. */
  misses?: string[];
  /** In a replay, those that got the answer of a request that was not quite the same, each with the reason. */
  loose?: string[];
  /** Faults that did not act, and rules that never fired. They fail nothing. */
  warnings?: string[];
  failure?: { step: string; reason: string; requests: string[]; signals: string[]; screenshot?: string };
}

export function describeFailure({
  step,
  reason,
  requests,
  signals,
  screenshot,
}: NonNullable<ScenarioResult['failure']>): string[] {
  const list = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
  return [
    `Step "${step}": ${reason}`,
    ...list('Last requests:', requests),
    ...list('Last signals:', signals),
    ...(screenshot ? [`Screenshot: ${screenshot}`] : []),
  ];
}

export interface TestCase {
  group: string;
  name: string;
  seconds?: number;
  failure?: { message: string; lines: string[] };
  /** Why it was not run. */
  skipped?: string;
  output: string[];
}

export function toJUnit(results: ScenarioResult[]): string {
  return junitXml(
    results.map(({ name, durationMs, failure, warnings = [] }) => ({
      group: groupOf(name) || 'faultline',
      name,
      seconds: durationMs / 1000,
      failure: failure && { message: failure.reason, lines: describeFailure(failure) },
      output: warnings,
    })),
  );
}

export function junitXml(cases: TestCase[]): string {
  const elements = cases.map(({ group, name, seconds, failure, skipped, output }) => {
    const content = [
      failure && markup`<failure message="${failure.message}">${failure.lines.join('\n')}</failure>`,
      skipped !== undefined && markup`<skipped message="${skipped}"/>`,
      output.length > 0 && markup`<system-out>${output.join('\n')}</system-out>`,
    ];
    return markup`    <testcase classname="${group}" name="${name}"${seconds !== undefined && markup` time="${seconds}"`}>${content}</testcase>\n`;
  });
  const counts = markup`tests="${cases.length}" failures="${cases.filter(({ failure }) => failure).length}"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${counts}>
  <testsuite name="faultline" ${counts}>
${elements}  </testsuite>
</testsuites>
`.text;
}
