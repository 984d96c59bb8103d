import { parseJson } from '../../base/json.ts';
import { FROM_APP } from '../../scenario/bridge/wire.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import { on } from './events.ts';
import { isTypedInto } from './fields.ts';
import { last, send } from './outbox.ts';

/** The click or key that the page is handling right now. */
let handling: Event | undefined;

/** A call outlasts restyling, so it takes the place of the click or key that the app is answering with it. */
export function watchCalls(): void {
  for (const type of ['click', 'submit', 'keydown'] as const) {
    on(type, (event, target) => {
      // A key that only edits a field is no action, so a call that it makes replaces nothing.
      if (type === 'keydown' && isTypedInto(target) && last?.command.type !== 'keyUp') return;
      handling = event;
      setTimeout(() => {
        if (handling === event) handling = undefined;
      });
    });
  }
  if (window === top) addEventListener(FROM_APP, onAppMessage);
}

function onAppMessage(event: Event): void {
  const { detail } = event as CustomEvent;
  if (!handling || !last || !['click', 'keyUp'].includes(last.command.type)) return;
  if (typeof detail !== 'string' || !detail.startsWith('{"kind":"invoked"')) return;
  const { component, where, method, args } = parseJson(detail) as Omit<CommandOf<'call'>, 'type'>;
  const command = { type: 'call', component, where, method, args, await: false } as const;
  send({ command, input: last.input ?? [last.command], element: last.element }, last);
}
