import { InputError } from '../../../../base/errors.ts';
import { hasConditions } from '../../../../rules/conditions.ts';
import type { Tab } from '../../tab/tab.ts';
import type { Handlers } from './handlers.ts';

export const tabHandlers: Handlers<'ping' | 'setArmed' | 'attachAgain' | 'dismissNotice' | 'setConditions'> =
  {
    ping: () => undefined,
    setArmed: (tab, { armed }) => (armed ? tab.choose({ armedSite: requireSite(tab) }) : tab.switchOff()),
    attachAgain: (tab) => {
      tab.allowDebugger();
      return tab.sync();
    },
    dismissNotice: (tab) => tab.notify(undefined),
    setConditions: (tab, { conditions }) =>
      tab.choose({ conditions, ...(hasConditions(conditions) && { armedSite: requireSite(tab) }) }),
  };

export function requireSite({ location: { site } }: Tab): string {
  if (!site) throw new InputError('Faultline works on http and https pages. Open your app in this tab first');
  return site;
}
