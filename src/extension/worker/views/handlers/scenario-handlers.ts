import { toBase64 } from '../../../../base/bytes.ts';
import { InputError } from '../../../../base/errors.ts';
import { DEFAULT_VIEWPORTS, type StoryFrame } from '../../../../reports/storyboard.ts';
import { shoot } from '../../../../runtime/screenshots.ts';
import { parseScenario } from '../../../../scenario/parse-scenario.ts';
import { Consent } from '../../activities/consent.ts';
import {
  deleteScenario,
  savedScenarios,
  savedScenariosChanged,
  saveScenario,
} from '../../storage/saved-scenarios.ts';
import type { Handlers } from './handlers.ts';
import { requireSite } from './tab-handlers.ts';

type Names =
  | 'listScenarios'
  | 'saveScenario'
  | 'deleteScenario'
  | 'jump'
  | 'storyboard'
  | 'nextStep'
  | 'stopScenario'
  | 'returnAfterReload'
  | 'answer'
  | 'forgetConsent'
  | 'callMethod'
  | 'capture';

export const scenarioHandlers: Handlers<Names> = {
  async listScenarios({ player, questions }) {
    const { site } = player;
    if (!site) return { app: [], saved: [], problems: [], allowedOrigins: [] };
    const [{ scenarios: app, problems }, saved, consent] = await Promise.all([
      player.published(),
      savedScenarios(site),
      Consent.load(site, questions),
    ]);
    return { app, saved, problems, allowedOrigins: consent.granted };
  },

  saveScenario: (tab, { scenario }) => saveScenario(requireSite(tab), parseScenario(scenario)),
  deleteScenario: (tab, { name }) => deleteScenario(requireSite(tab), name),

  async jump({ player, sweeper }, { key, step }) {
    sweeper.requireIdle();
    await player.jump(key, step);
  },

  async storyboard(tab, { key }) {
    tab.sweeper.requireIdle();
    const frames: StoryFrame[] = [];
    const site = requireSite(tab);
    const { run, failure } = await tab.player.jump(key, undefined, ({ page }) => ({
      async onStepEnd(step, { overlay }) {
        await tab.player.current?.consent.permit([{ url: page.url(), to: 'read the page of' }]);
        frames.push({
          step: step.name,
          faults: overlay.describe(site),
          shots: await shoot(page, DEFAULT_VIEWPORTS),
        });
      },
    }));
    if (run.isEnded) throw new InputError('The storyboard was stopped');
    await tab.player.stop('abort');
    return { scenario: run.scenario, frames, failure, appUrl: key.source === 'app' ? site : undefined };
  },

  nextStep: ({ player }) => player.next(),
  stopScenario: ({ player }) => player.stop(),

  returnAfterReload(tab, { on }) {
    tab.player.returnsAfterReload = on;
    tab.changed.emit();
  },

  answer: ({ questions }, { answer }) => questions.answer(answer),

  async forgetConsent(tab) {
    await tab.player.stop();
    await Consent.forget(requireSite(tab));
    savedScenariosChanged.emit();
  },

  async callMethod({ bridge: { app } }, { id, method, args }) {
    if (!app.components.get(id)?.methods.includes(method))
      throw new InputError('That component is no longer on the page');
    return { result: await app.ask({ kind: 'call', id, method, args }).result };
  },

  capture({ player }, { index }) {
    const capture = player.current?.captures[index];
    if (!capture) throw new InputError('That capture went with its run');
    return toBase64(capture.bytes);
  },
};
