import { InputError } from '../base/errors.ts';
import { stringifyJson } from '../base/json.ts';
import { toRulesFile } from '../rules/rules-file.ts';
import type { CommandData, Scenario } from '../scenario/scenario.ts';
import { scenarioOf } from '../scenario/scenario.ts';
import { omittedStartOf } from './describe-stored.ts';
import { writeHar } from './formats/har-file.ts';
import { Omissions } from './formats/omissions.ts';
import { toPlaywright } from './formats/playwright.ts';
import { toFlow } from './formats/recorder-flow.ts';
import { mocksOf, rulesOfScenario } from './formats/to-rules.ts';
import { lacksBody } from './har-entry.ts';
import type { OpenedFile } from './open-file.ts';
import type { Redaction } from './redaction/redact.ts';
import { redactFile } from './redaction/redact-file.ts';
import { gapsOf, type Session } from './session.ts';
import { toScenario } from './to-scenario.ts';

export const EXPORT_FORMATS = ['har', 'scenario', 'rules', 'recorder', 'playwright'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface Converted {
  /** The file's text, in pieces. */
  pieces: Iterable<string>;
  omissions: string[];
  redactions: Redaction[];
}

export interface ConvertOptions {
  keepSecrets?: boolean;
  /** What a scenario's relative URLs are relative to. A session knows its own. */
  baseUrl?: string;
}

export function convert(
  source: OpenedFile,
  format: ExportFormat,
  { keepSecrets, baseUrl }: ConvertOptions = {},
): Converted {
  const { data: opened, redactions } = keepSecrets ? { data: source, redactions: [] } : redactFile(source);
  const omissions = new Omissions();
  const pieces = write(
    opened,
    format,
    baseUrl ?? (opened.kind === 'session' ? opened.session.site : undefined),
    omissions,
  );
  return { pieces, omissions: omissions.lines, redactions };
}

function write(
  opened: OpenedFile,
  format: ExportFormat,
  baseUrl: string | undefined,
  omissions: Omissions,
): Iterable<string> {
  const json = (data: unknown): string[] => [`${stringifyJson(data, 2)}\n`];
  const session = opened.kind === 'session' ? opened.session : undefined;
  for (const gap of gapsOf(session)) omissions.add(gap);
  if (opened.kind === 'scenario') for (const line of opened.omissions ?? []) omissions.add(line);
  if (format === 'har') {
    if (!session)
      throw new InputError(
        `A HAR holds traffic, and this ${opened.kind} file has none. Record some with "faultline run --record"`,
      );
    omissions.add('A response has no body in the recording', session.entries.filter(lacksBody).length);
    return writeHar(session);
  }
  if (format === 'rules' && opened.kind === 'rules') return json(toRulesFile(opened.rules));
  const scenario = scenarioIn(opened, format !== 'scenario');
  if (format === 'rules') {
    const faults = rulesOfScenario(scenario, session ? new Omissions() : omissions);
    if (session && faults.length === 0) return json(toRulesFile(mocksOf(session.entries, omissions)));
    if (session) omissions.add('Only the rules that were armed are kept');
    return json(toRulesFile(faults));
  }
  if (session) noteLostTimeline(session, omissions);
  if (format === 'scenario') return json(scenario);
  return format === 'recorder'
    ? json(toFlow(scenario, baseUrl, omissions))
    : [toPlaywright(scenario, baseUrl, omissions)];
}

function scenarioIn(opened: OpenedFile, asInput: boolean): Scenario {
  if (opened.kind === 'scenario') return opened.scenario;
  if (opened.kind === 'session') return toScenario(opened.session, { asInput }).scenario;
  return scenarioOf('rules', [
    {
      name: 'open',
      do: [
        ...opened.rules.map((rule): CommandData => ({ type: 'arm', ...rule })),
        { type: 'navigate', url: '/' },
      ],
    },
  ]);
}

function noteLostTimeline({ entries, events }: Session, omissions: Omissions): void {
  if (entries.length > 0) omissions.add('The recorded responses are left out, so it needs a live server');
  for (const line of omittedStartOf({ events })) omissions.add(line);
  omissions.add(
    'A console error or exception is left out',
    events.filter(({ kind }) => kind === 'error').length,
  );
}
