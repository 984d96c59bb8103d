import browser from 'webextension-polyfill';
import { InputError } from '../../../../base/errors.ts';
import { hasConditions } from '../../../../rules/conditions.ts';
import type { TabState } from '../../tab/tab-state.ts';
import { diagnosticsOf } from '../diagnostics.ts';
import type { Handlers } from './handlers.ts';

type Names =
  | 'ping'
  | 'setArmed'
  | 'attachAgain'
  | 'reloadPage'
  | 'openSiteSettings'
  | 'openShortcutSettings'
  | 'listShortcuts'
  | 'dismissNotice'
  | 'setConditions'
  | 'diagnostics';

export const tabHandlers: Handlers<Names> = {
  ping: () => undefined,
  setArmed: (tab, { armed }) => (armed ? tab.choose({ armedSite: requireSite(tab.state) }) : tab.switchOff()),
  attachAgain: (tab) => tab.update({ debuggingCanceled: false }),
  reloadPage: ({ id }) => browser.tabs.reload(id),
  async openSiteSettings({ state }) {
    const site = encodeURIComponent(requireSite(state));
    await browser.tabs.create({ url: `chrome://settings/content/siteDetails?site=${site}` });
  },
  async openShortcutSettings() {
    await browser.tabs.create({ url: 'chrome://extensions/shortcuts' });
  },
  listShortcuts: async () =>
    Object.fromEntries((await browser.commands.getAll()).map(({ name, shortcut }) => [name, shortcut])),
  dismissNotice: (tab) => tab.notify(undefined),
  setConditions: (tab, { conditions }) =>
    tab.choose({ conditions, ...(hasConditions(conditions) && { armedSite: requireSite(tab.state) }) }),
  diagnostics: (tab) => diagnosticsOf(tab.state, tab.engine, tab.debugger.state),
};

export function requireSite({ location: { site } }: TabState): string {
  if (!site) throw new InputError('Faultline works on http and https pages. Open your app in this tab first');
  return site;
}
