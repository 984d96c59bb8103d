import { signal } from '@preact/signals';
import type { SweepView, Update } from '../../src/extension/messages.ts';
import { FAILING, type SweepResult, type Verdict } from '../../src/sweep/judge/results.ts';

export const sweep = signal<SweepView | undefined>();
export const results = signal<SweepResult[]>([]);
export const failOn = signal<Verdict[]>([...FAILING]);

export function applySweepUpdate({ sweep: update }: Update): void {
  if (!update) return;
  sweep.value = update.view;
  results.value = [...results.value.slice(0, update.from), ...update.results];
}
