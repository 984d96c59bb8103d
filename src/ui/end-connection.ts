import { plural } from '../base/words.ts';
import type { IntentInput } from '../extension/intents.ts';
import { ask } from './store.ts';
import { showToast } from './toasts.ts';

/** Cuts a row's connection, or closes it. Where that would end other requests too, it asks first. */
export async function endConnection(
  id: number,
  close?: IntentInput<'endConnection'>['close'],
): Promise<void> {
  const others = await ask('endConnection', { id, close });
  if (others > 0)
    showToast({
      text: `Nothing was cut. Chrome can cut this stream only together with the page’s ${plural(others, 'other open request')}.`,
      details: ['A stream that starts under a rule for its messages can be cut alone.'],
      actions: [{ label: 'Cut them all', run: () => ask('endConnection', { id, evenIfShared: true }) }],
    });
}
