import { contactSheet } from '../../../../sweep/report/contact-sheet.ts';
import { sweepJUnit } from '../../../../sweep/report/junit.ts';
import { sweepMarkdown } from '../../../../sweep/report/markdown.ts';
import { saveScenario } from '../../storage/saved-scenarios.ts';
import type { Handlers } from './handlers.ts';
import { requireSite } from './tab-handlers.ts';

const WRITERS = { html: contactSheet, junit: sweepJUnit, markdown: sweepMarkdown };

export const sweepHandlers: Handlers<
  'findEndpoints' | 'sweep' | 'cancelSweep' | 'showSweepResult' | 'saveSweepResult' | 'exportSweep'
> = {
  findEndpoints: ({ sweeper }, { key, ignored, crawl }) => sweeper.discover(key, ignored, crawl),
  sweep: ({ sweeper }, { endpoints, connections, ...plan }) => sweeper.run({ endpoints, connections }, plan),
  cancelSweep: ({ sweeper }) => sweeper.cancel(),
  showSweepResult: ({ sweeper }, { index }) => sweeper.show(index),
  saveSweepResult: (tab, { index }) => saveScenario(requireSite(tab.state), tab.sweeper.scenarioOf(index)),
  exportSweep: ({ sweeper }, { format, failOn }) => WRITERS[format](sweeper.report(failOn)),
};
