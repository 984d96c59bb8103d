import { plural } from '../../base/words.ts';
import { type Endpoint, nameOf } from '../../rules/endpoints/endpoint.ts';
import { isFlaw, type SweepResult } from '../../sweep/judge/results.ts';
import { describeTraffic, runCount, timeLeft } from '../../sweep/plan/estimate.ts';
import type { SweepPlan } from '../../sweep/run/sweep.ts';
import type { Terminal } from './terminal.ts';

export class SweepProgress {
  #startedAt = 0;
  #total = 0;
  #done = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly plan: Pick<SweepPlan, 'faults' | 'live'>,
  ) {}

  start(endpoints: Endpoint[]): void {
    this.#startedAt = Date.now();
    this.#total = runCount(endpoints, this.plan.faults);
    const names = endpoints.length > 0 ? `: ${endpoints.map(nameOf).join(', ')}` : '';
    this.terminal.line(`It calls ${plural(endpoints.length, 'endpoint')}${names}.`);
    // The one more is the second clean run.
    if (endpoints.length > 0) this.terminal.line(describeTraffic(endpoints, this.#total + 1, this.plan.live));
  }

  finishRun(result?: SweepResult): void {
    const [done, total] = [++this.#done, this.#total];
    this.terminal.status(done < total ? `[${done}/${total}] ${timeLeft(this.#startedAt, done, total)}` : '');
    if (!result) return;
    const { verdict, fault, accepted, evidence } = result;
    this.terminal.line(
      `${verdict.padEnd(11)} ${nameOf(result)}, ${fault}${accepted ? ' (accepted)' : ''}. ${evidence}`,
      isFlaw(result) ? 'red' : undefined,
    );
  }
}
