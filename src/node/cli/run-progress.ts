import { describeFailure, type ScenarioResult } from '../../reports/junit.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { Terminal } from './terminal.ts';

export class RunProgress {
  readonly #playing = new Map<Scenario, string>();
  #done = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly total: number,
  ) {}

  step(scenario: Scenario, step: string): void {
    this.#playing.set(scenario, `${scenario.name} › ${step}`);
    this.#show();
  }

  finish(
    scenario: Scenario,
    { name, durationMs, failure, captures, misses = [], loose = [], warnings = [] }: ScenarioResult,
  ): void {
    this.#playing.delete(scenario);
    this.#done++;
    this.#show();
    this.terminal.line(`${failure ? 'FAIL' : 'pass'}  ${name} (${durationMs} ms)`, failure ? 'red' : 'green');
    for (const line of [
      ...(failure ? describeFailure(failure) : []),
      ...warnings.map((warning) => `Warning: ${warning}`),
      ...captures.map((file) => `Captured: ${file}`),
      ...misses.map((miss) => `Not in the session: ${miss}`),
      ...loose.map((match) => `Loose match: ${match}`),
    ])
      this.terminal.line(`      ${line}`);
  }

  #show(): void {
    this.terminal.status(
      this.#playing.size > 0 ? `[${this.#done}/${this.total}] ${[...this.#playing.values()].join(', ')}` : '',
    );
  }
}
