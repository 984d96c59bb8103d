import { plural } from '../../base/words.ts';
import { subjectOf, withoutSecrets } from '../plan/fault-scenario.ts';
import {
  describeCases,
  type Finding,
  findingsOf,
  needsAttention,
  type SweepReport,
  summarize,
  unsweptOf,
} from './report.ts';

/** A comment on a pull request is limited to 65,536 characters. */
const LISTED = { findings: 20, endpoints: 5, characters: 300 };

/** For a pull request. */
export function sweepMarkdown(report: SweepReport): string {
  const findings = findingsOf(report.results).filter(({ results }) => needsAttention(results[0]));
  const more = findings.length - LISTED.findings;
  const unswept = unsweptOf(report).length;
  const blocks = [
    `## Fault sweep of ${text(subjectOf(withoutSecrets(report.scenario)))}`,
    ...report.notices.map((notice) => `> ${text(notice)}`),
    `${summarize(report.results)}.`,
    findings.slice(0, LISTED.findings).map(item).join('\n'),
    more > 0 && `The contact sheet has ${plural(more, 'more finding')}.`,
    `Swept: ${plural(report.chosen.length, 'endpoint')} under ${report.faults.join(', ')}.${unswept > 0 ? ` Left out: ${unswept}.` : ''}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

function item(finding: Finding): string {
  const [{ verdict, evidence, exception, timeline }] = finding.results;
  const cases = describeCases(finding);
  const more = cases.length - LISTED.endpoints;
  const details = [
    ...cases
      .slice(0, LISTED.endpoints)
      .map(
        ({ endpoint, faults, page }) =>
          `${code(endpoint)} under ${faults}${page ? `, on ${code(page)}` : ''}`,
      ),
    ...(more > 0 ? [plural(more, 'more endpoint')] : []),
    ...(timeline ? [timeline.faulted.map((event) => text(event.text)).join(' → ')] : []),
    ...(exception?.location ? [`Thrown at ${code(exception.location)}`] : []),
  ];
  return [`- **${verdict}**: ${text(evidence)}`, ...details.map((line) => `  - ${line}`)].join('\n');
}

function oneLine(raw: string): string {
  return raw.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, LISTED.characters);
}

/** A page's words must not become markup, a link or a mention. No backslash stops the last two, but a zero-width space does. */
function text(raw: string): string {
  return oneLine(raw)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/@|(?<!&)#|:(?=\/\/)|www(?=\.)/gi, '$&&#8203;');
}

function code(raw: string): string {
  return `\`${oneLine(raw).replaceAll('`', '%60')}\``;
}
