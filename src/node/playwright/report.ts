import type { TestInfo } from '@playwright/test';
import { logFailure } from '../../base/debug-log.ts';
import { plural } from '../../base/words.ts';
import type { Engine } from '../../network/engine.ts';
import { explainNearest } from '../../network/log/nearest-request.ts';
import type { RequestRecord } from '../../network/log/request-record.ts';
import { describeConditions } from '../../rules/conditions.ts';
import { describeRule } from '../../rules/describe.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Capture } from '../../scenario/driver.ts';
import type { Run } from '../../scenario/run.ts';
import type { NodeHost } from '../node-host.ts';
import { plainText } from '../plain-text.ts';

const LISTED_REQUESTS = 2000;
const URL_LENGTH = 500;
const EXPLAINED_RULES = 20;
const ANNOTATIONS = 20;

const CAPTURE_TYPES: Record<Capture['format'], string> = {
  screenshot: 'image/png',
  html: 'text/html',
  pdf: 'application/pdf',
};

/** Notes the warnings on any test, and attaches the faults and the traffic to one that failed. */
export async function reportOnTest(testInfo: TestInfo, host: NodeHost, warnings: string[]): Promise<void> {
  for (const warning of warnings.slice(0, ANNOTATIONS))
    testInfo.annotations.push({ type: 'faultline warning', description: plainText(warning) });
  if (testInfo.status === 'passed' || testInfo.status === 'skipped') return;
  const records = [...host.engine.log.all()].filter(({ request }) => !request.url.startsWith('data:'));
  const attachments = {
    'faultline-faults': describeFaults(host, records.slice(-LISTED_REQUESTS), warnings),
    'faultline-traffic': describeTraffic(host.engine, records),
  };
  for (const [name, lines] of Object.entries(attachments))
    await testInfo.attach(name, { body: lines.map(plainText).join('\n'), contentType: 'text/plain' });
}

export function attachCapture(testInfo: TestInfo, { name, format, bytes }: Capture): void {
  testInfo
    .attach(name, { body: Buffer.from(bytes), contentType: CAPTURE_TYPES[format] })
    .catch(logFailure('attach a capture'));
}

function describeFaults({ engine, run }: NodeHost, records: RequestRecord[], warnings: string[]): string[] {
  const { pipeline, config } = engine;
  const { enabled } = pipeline.rules;
  const unfired = enabled
    .filter((rule) => pipeline.rules.counterOf(rule).hits === 0)
    .slice(0, EXPLAINED_RULES);
  const sections: Record<string, string[]> = {
    Scenario: run ? [describeProgress(run)] : [],
    Rules: enabled.map((rule) => {
      const line = `${describeRule(rule, config.site)}: ${plural(pipeline.rules.counterOf(rule).hits, 'hit')}`;
      return unfired.includes(rule) ? `${line}. ${explainNearest(rule, records)}` : line;
    }),
    Conditions: describeConditions(config.conditions),
    'Still held': pipeline.held
      .list()
      .slice(0, LISTED_REQUESTS)
      .map(({ request, stage, message }) => `${nameOf(request)} (${message ? 'a message' : `its ${stage}`})`),
    Warnings: warnings,
  };
  const lines = Object.entries(sections).flatMap(([title, items]) =>
    items.length > 0 ? [`${title}:`, ...items.map((item) => `  ${item}`)] : [],
  );
  return lines.length > 0 ? lines : ['No fault was armed when the test ended.'];
}

function describeProgress({ scenario, done }: Run): string {
  const last = scenario.steps[done - 1];
  return `"${scenario.name}", ${last ? `played through the step "${last.name}"` : 'in its first step'}`;
}

/** Without headers and bodies, which would put secrets into the report. */
function describeTraffic({ pipeline }: Engine, records: RequestRecord[]): string[] {
  if (records.length === 0) return ['The page made no requests.'];
  const held = new Set(pipeline.held.all().flatMap(({ rowId, message }) => (message ? [] : rowId)));
  const earlier = records.length - LISTED_REQUESTS;
  return [
    ...(earlier > 0 ? [`(${plural(earlier, 'earlier request')} left out)`] : []),
    ...records
      .slice(-LISTED_REQUESTS)
      .flatMap(({ id, request, error, status, trace }) => [
        `${nameOf(request)} → ${held.has(id) ? 'held' : (error ?? status ?? 'pending')}`,
        ...(trace?.effects ?? []).map(({ sentence }) => `  ${sentence}`),
        ...(trace?.warnings ?? []).map((warning) => `  Warning: ${warning}`),
      ]),
  ];
}

function nameOf({ method, url }: HttpRequest): string {
  return `${method} ${url.slice(0, URL_LENGTH)}`;
}
