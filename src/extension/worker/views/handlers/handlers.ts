import type { Intent, IntentName } from '../../../intents.ts';
import type { Reply } from '../../../messages.ts';
import type { Tab } from '../../tab/tab.ts';

export type Handlers<Names extends IntentName = IntentName> = {
  [Name in Names]: (tab: Tab, intent: Intent<Name>) => Reply<Name> | Promise<Reply<Name>>;
};
