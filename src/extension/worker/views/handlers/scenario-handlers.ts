import { toBase64 } from '../../../../base/bytes.ts';
import { InputError } from '../../../../base/errors.ts';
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
  | 'returnToStep'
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

  saveScenario: (tab, { scenario }) => saveScenario(requireSite(tab.state), parseScenario(scenario)),
  deleteScenario: (tab, { name }) => deleteScenario(requireSite(tab.state), name),

  jump: ({ player }, { key, step }) => player.jump(key, step),
  storyboard: ({ player }, { key }) => player.storyboard(key),
  nextStep: ({ player }) => player.next(),
  returnToStep: ({ player }) => player.returnToStep(),
  stopScenario: (tab) => tab.stopPlaying(),

  returnAfterReload(tab, { on }) {
    tab.player.returnsAfterReload = on;
    tab.changed.emit();
  },

  answer: ({ questions }, { answer }) => questions.answer(answer),

  async forgetConsent(tab) {
    await tab.stopPlaying();
    await Consent.forget(requireSite(tab.state));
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
