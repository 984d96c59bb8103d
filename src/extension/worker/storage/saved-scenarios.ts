import { Emitter } from '../../../base/emitter.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { database } from '../../database.ts';

export const savedScenariosChanged = new Emitter();

export async function savedScenarios(site: string): Promise<Scenario[]> {
  return (await database()).getAll('scenarios', IDBKeyRange.bound([site], [site, []]));
}

/** Never overwrites: a different scenario of the same name gets a number. Gives the name that it has now. */
export async function saveScenario(site: string, scenario: Scenario): Promise<string> {
  const { store, done } = (await database()).transaction('scenarios', 'readwrite');
  let candidate = scenario;
  for (let copy = 2; ; copy++) {
    const existing = await store.get([site, candidate.name]);
    if (!existing || JSON.stringify(existing) === JSON.stringify(candidate)) break;
    candidate = { ...scenario, name: `${scenario.name} (${copy})` };
  }
  await Promise.all([store.put(candidate, [site, candidate.name]), done]);
  savedScenariosChanged.emit();
  return candidate.name;
}

export async function deleteScenario(site: string, name: string): Promise<void> {
  await (await database()).delete('scenarios', [site, name]);
  savedScenariosChanged.emit();
}
