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

export function toJUnit(results: ScenarioResult[]): string {
  const cases = results.map(({ name, durationMs, failure, warnings = [] }) => {
    const detail =
      failure &&
      markup`<failure message="${failure.reason}">${describeFailure(failure).join('\n')}</failure>`;
    const output = warnings.length > 0 ? markup`<system-out>${warnings.join('\n')}</system-out>` : undefined;
    return markup`    <testcase classname="${groupOf(name) || 'faultline'}" name="${name}" time="${durationMs / 1000}">${detail}${output}</testcase>\n`;
  });
  const counts = markup`tests="${results.length}" failures="${results.filter(({ failure }) => failure).length}"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${counts}>
  <testsuite name="faultline" ${counts}>
${cases}  </testsuite>
</testsuites>
`.text;
}
