import { messageOf } from '../../../base/errors.ts';
import type { ShortcutName } from '../../messages.ts';
import type { Tab } from '../tab/tab.ts';
import { heldHandlers } from './handlers/held-handlers.ts';
import { tabHandlers } from './handlers/tab-handlers.ts';

const SHORTCUTS: Record<ShortcutName, (tab: Tab) => unknown> = {
  'release-all': (tab) => heldHandlers.releaseAll(tab, {}),
  'master-switch': (tab) => tabHandlers.setArmed(tab, { armed: !tab.isOn }),
};

/** Does what the button does, without the click that would close the page's open menu or end its hover state. */
export async function serveShortcut(name: ShortcutName, tab: Tab): Promise<void> {
  try {
    // No view need have been open in this tab.
    await tab.siteRules.load(tab.state.location.site);
    await SHORTCUTS[name](tab);
  } catch (error) {
    tab.notify(messageOf(error));
  }
}
