import { encodeText, toBase64 } from '../../base/bytes.ts';
import { plural } from '../../base/words.ts';
import { type Markup, markup } from '../../reports/markup.ts';
import { reportPage } from '../../reports/report-page.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { describePage } from '../crawl/crawl-plan.ts';
import {
  isNewFlaw,
  type MarkedPicture,
  type SweepResult,
  type TimelineEvent,
  VERDICT_MEANINGS,
} from '../judge/results.ts';
import { type ListedEndpoint, untriedOf } from '../plan/estimate.ts';
import { scenarioFileOf, scenarioOfResult, subjectOf, withoutSecrets } from '../plan/fault-scenario.ts';
import type { SweepFault } from '../plan/faults.ts';
import { markStyle } from './mark-style.ts';
import {
  captionsOf,
  describeCases,
  type Finding,
  findingsOf,
  isReproducible,
  needsAttention,
  resultFor,
  type SweepReport,
  summarize,
  unsweptOf,
  warningsOf,
} from './report.ts';
import { SHEET_CSS } from './sheet-style.ts';

/** One file, with its pictures and scenarios inside. */
export function contactSheet(report: SweepReport): string {
  const [findings, { scenario }] = [findingsOf(report.results), report];
  const articles = (isWanted: boolean): Markup[] =>
    findings.flatMap((each, index) =>
      needsAttention(each.results[0]) === isWanted ? article(scenario, each, index) : [],
    );
  const [urgent, harmless] = [articles(true), articles(false)];
  const unswept = unsweptOf(report).map(
    ({ endpoint, reason }) => markup`<li><code>${nameOf(endpoint)}</code>: ${reason}</li>`,
  );
  const body = [
    report.notices.map((notice) => markup`<p class="notice">${notice}</p>\n`),
    report.chosen.length > 0 && grid(report, findings),
    urgent.length > 0 && markup`<h2>Findings</h2>\n${urgent}`,
    harmless.length > 0 &&
      folded(
        `Harmless or accepted: ${plural(report.results.filter((each) => !needsAttention(each)).length, 'result')}`,
        harmless,
      ),
    unswept.length > 0 &&
      folded(`Left out: ${plural(unswept.length, 'endpoint')}`, [markup`<ul>${unswept}</ul>`]),
    foldedList('Beyond the budget of reorder', 'order', untriedOf(report.chosen, report)),
    foldedList('Crawled', 'page', report.pages.filter(({ state }) => state === 'visited').map(describePage)),
    foldedList(
      'Not followed',
      'link',
      report.pages.filter(({ state }) => state !== 'visited').map(describePage),
    ),
  ];
  return reportPage(
    `Fault sweep of ${subjectOf(withoutSecrets(scenario))}`,
    summarize(report.results),
    [markup`${body}`],
    SHEET_CSS,
  );
}

function folded(title: string, content: Markup[]): Markup {
  return markup`<details><summary><h2>${title}</h2></summary>\n${content}</details>\n`;
}

function foldedList(title: string, noun: string, lines: string[]): Markup | false {
  const items = lines.map((line) => markup`<li>${line}</li>`);
  return lines.length > 0 && folded(`${title}: ${plural(lines.length, noun)}`, [markup`<ul>${items}</ul>`]);
}

function grid({ chosen, faults, results }: SweepReport, findings: Finding[]): Markup {
  const cell = ({ endpoint, skipped }: ListedEndpoint, fault: SweepFault): Markup => {
    const result = resultFor(results, endpoint, fault);
    if (!result && skipped.includes(fault))
      return markup`<td class="harmless" title="This fault can do nothing to this endpoint">skipped</td>`;
    if (!result) return markup`<td class="unsure">not run</td>`;
    const tone = isNewFlaw(result) ? 'flaw' : needsAttention(result) ? 'unsure' : 'harmless';
    const index = findings.findIndex((finding) => finding.results.includes(result));
    return markup`<td class="${tone}"><a href="#finding-${index + 1}" title="${result.evidence}">${labelOf(result)}</a></td>`;
  };
  const rows = chosen.map(
    (each) =>
      markup`<tr><th scope="row">${nameOf(each.endpoint)}</th>${faults.map((fault) => cell(each, fault))}</tr>\n`,
  );
  return markup`<div class="grid" tabindex="0" role="region" aria-label="Endpoints by faults"><table>
<thead><tr><th scope="col">Endpoint</th>${faults.map((fault) => markup`<th scope="col">${fault}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>\n`;
}

function labelOf({ verdict, accepted }: SweepResult): string {
  return accepted ? `${verdict}, accepted` : verdict;
}

function article(scenario: Scenario, finding: Finding, index: number): Markup {
  const [first] = finding.results;
  const { verdict, evidence, exception, pictures, timeline } = first;
  const captions = timeline
    ? captionsOf(first)
    : { clean: 'Clean', faulted: `${nameOf(first)} under ${first.fault}` };
  const figures = (['clean', 'faulted'] as const).map((side) =>
    figure(side, captions[side], pictures?.[side], timeline?.[side]),
  );
  const cases = describeCases(finding).map(
    ({ endpoint, faults, page }) =>
      markup`<li><code>${endpoint}</code> under ${faults}${page && markup`, on <code>${page}</code>`}</li>`,
  );
  const file =
    isReproducible(first) &&
    toBase64(encodeText(scenarioFileOf(withoutSecrets(scenarioOfResult(scenario, first)))));
  return markup`<article id="finding-${index + 1}">
<h3><span class="tag ${isNewFlaw(first) && 'bad'}" title="${VERDICT_MEANINGS[verdict]}">${labelOf(first)}</span>${evidence}</h3>
<ul>${cases}</ul>
${pictures && markup`<div class="pair">${figures}</div>`}
${exception && markup`<details><summary><code>${exception.message}</code>${exception.location && markup` at <code>${exception.location}</code>`}</summary><pre>${exception.stack}</pre></details>`}
${warningsOf(finding).map((warning) => markup`<p>${warning}</p>`)}
${file && markup`<p><a download="${finding.fileName}" href="data:application/json;base64,${file}">A scenario that shows it</a>: import it in the panel, or give it to <code>faultline run --headed</code>.</p>`}
</article>\n`;
}

/** The box is ticked to enlarge it, which needs no script. */
function figure(
  side: string,
  caption: string,
  picture: MarkedPicture | undefined,
  events?: TimelineEvent[],
): Markup {
  const items = events?.map(
    ({ kind, text, isMarked }) =>
      markup`<li class="${kind}">${isMarked ? markup`<b>${text}</b>` : text}</li>`,
  );
  const head = markup`<figcaption>${caption}</figcaption><div>${items && markup`<ol class="timeline">${items}</ol>`}</div>`;
  if (!picture) return markup`<figure>${head}<p>Chrome gave no picture.</p></figure>`;
  const marks = picture.marks.map((box) => markup`<i style="${markStyle(box, picture)}"></i>`);
  return markup`<figure class="${side}">${head}<label class="zoom"><input type="checkbox" aria-label="Enlarge"><span class="picture" style="max-width: ${picture.width}px"><img src="data:image/jpeg;base64,${picture.jpeg}" alt="The ${side} page">${marks}</span></label></figure>`;
}
