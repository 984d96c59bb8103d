import { plural } from '../../base/words.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import { type CrawledPage, describePage } from '../../sweep/crawl/crawl-plan.ts';
import { isNewFlaw, type SweepResult } from '../../sweep/judge/results.ts';
import { describeTraffic, timeLeft } from '../../sweep/plan/estimate.ts';
import { isStrategy } from '../../sweep/plan/faults.ts';
import { unsweptOf } from '../../sweep/report/report.ts';
import type { SweepRun } from '../sweep-run.ts';
import type { Terminal } from './terminal.ts';

export function announcePages(terminal: Terminal, pages: readonly CrawledPage[]): void {
  for (const page of pages)
    if (page.state === 'planned') terminal.line(`  Will visit ${describePage(page)}`);
    else terminal.line(`  Skips ${describePage(page)}`, 'dim');
}

export class SweepProgress {
  readonly #startedAt = Date.now();
  #done = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly run: SweepRun,
  ) {}

  /** Each endpoint, and what will be done with it. */
  list(): void {
    const { terminal, run } = this;
    const { report } = run;
    terminal.line(
      `It calls ${plural(report.endpoints.length, 'endpoint')}. To be swept: ${run.chosen.length}.`,
    );
    for (const { endpoint, page, skipped } of run.chosen) {
      const useless = skipped.filter((fault) => report.faults.includes(fault) && !isStrategy(fault));
      const faults = report.faults.filter((fault) => !skipped.includes(fault));
      const skips = useless.length > 0 ? ` (skips ${useless.join(', ')}, which cannot change it)` : '';
      const note = skipped.includes('offline') ? ` (only for ${faults.join(', ')})` : skips;
      terminal.line(`  ${nameOf(endpoint)}${page ? `, on ${page}` : ''}${note}`);
    }
    const unswept = unsweptOf(report);
    if (unswept.length > 0) terminal.line('Left out, unless --include names them:');
    for (const { endpoint, reason } of unswept) terminal.line(`  ${nameOf(endpoint)} (${reason})`, 'dim');
    for (const notice of run.notices) terminal.line(notice, 'yellow');
  }

  start(live: boolean): void {
    this.list();
    const { report, total } = this.run;
    if (total > 0) this.terminal.line(describeTraffic(report.endpoints, report.chosen, { ...report, live }));
  }

  finish(result: SweepResult): void {
    const [done, total] = [++this.#done, this.run.total];
    this.terminal.status(done < total ? `[${done}/${total}] ${timeLeft(this.#startedAt, done, total)}` : '');
    const { verdict, fault, accepted, evidence, exception } = result;
    const place = verdict === 'crash' && exception?.location ? `, at ${exception.location}` : '';
    this.terminal.line(
      `${verdict.padEnd(12)} ${nameOf(result)}, ${fault}${accepted ? ' (accepted)' : ''}. ${evidence}${place}`,
      isNewFlaw(result) ? 'red' : undefined,
    );
  }
}
