import { saveScenario } from '../../storage/saved-scenarios.ts';
import type { Handlers } from './handlers.ts';
import { requireSite } from './tab-handlers.ts';

export const sweepHandlers: Handlers<
  'findEndpoints' | 'sweep' | 'cancelSweep' | 'showSweepResult' | 'saveSweepResult'
> = {
  findEndpoints: ({ sweeper }, { key }) => sweeper.discover(key),
  sweep: ({ sweeper }, { endpoints, ...plan }) =>
    sweeper.run({
      ...plan,
      endpoints: (sweeper.view?.endpoints ?? []).filter((_, index) => endpoints.includes(index)),
    }),
  cancelSweep: ({ sweeper }) => sweeper.cancel(),
  showSweepResult: ({ sweeper }, { index }) => sweeper.show(index),
  saveSweepResult: (tab, { index }) => saveScenario(requireSite(tab.state), tab.sweeper.scenarioOf(index)),
};
