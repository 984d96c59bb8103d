import { type Markup, markup } from '../../reports/markup.ts';
import { reportPage } from '../../reports/report-page.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import { isFlaw, type SweepResult, tally, VERDICTS, type Verdict, worstFirst } from '../judge/results.ts';

export const VERDICT_WORDS: Record<Verdict, string> = {
  crash: 'An uncaught exception or rejection that the clean run lacks',
  blank: 'The content is gone',
  stuck: 'It still looks as it did while the request was held',
  unchanged: 'It looks like the clean run: the fault is harmless, or hidden from the user',
  changed: 'It shows something else, for a person to judge',
  'not-reached': 'The fault never fired',
  inconclusive: 'The run broke off, so nothing is known',
};

/** One file, with its pictures inside. */
export function contactSheet(name: string, results: SweepResult[]): string {
  const sections = VERDICTS.flatMap((verdict) => {
    const cards = worstFirst(results)
      .filter((result) => result.verdict === verdict)
      .map(card);
    return cards.length > 0
      ? markup`<h2>${verdict}</h2><p>${VERDICT_WORDS[verdict]}</p><ul class="cards" style="--card-width: 280px">${cards}</ul>\n`
      : [];
  });
  return reportPage(`Fault sweep of ${name}`, tally(results), sections);
}

function card(result: SweepResult): Markup {
  const { fault, verdict, evidence, accepted, picture } = result;
  return markup`<li>${picture && markup`<div class="shots"><img src="data:image/jpeg;base64,${picture}" alt="The page under ${fault}"></div>`}
<h3>${nameOf(result)}</h3><span class="tag">${fault}</span><span class="tag ${isFlaw(result) && 'bad'}">${verdict}${accepted && ', accepted'}</span>
<p>${evidence}</p></li>\n`;
}
