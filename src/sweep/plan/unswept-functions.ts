import type { CleanRun } from '../observe/observations.ts';

const NAMED = 5;

/** A sweep faults requests alone, so it says which `faultable` functions the app called without being tested. */
export function describeUnsweptFunctions(runs: readonly { clean: CleanRun }[]): string[] {
  const names = [...new Set(runs.flatMap(({ clean }) => clean.functions ?? []))];
  if (names.length === 0) return [];
  const more = names.length > NAMED ? ` and ${names.length - NAMED} more` : '';
  return [
    `A sweep faults only requests, so these faultable functions ran untouched: ${names.slice(0, NAMED).join(', ')}${more}. Fault them with a rule or a scenario.`,
  ];
}
