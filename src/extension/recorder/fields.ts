import { editorOf } from './editors.ts';
import { on } from './events.ts';
import { last, send } from './outbox.ts';
import { placeOf } from './selectors.ts';

const TYPED_INTO =
  'textarea, [contenteditable=plaintext-only], input:not([type=checkbox], [type=radio], [type=file], [type=button], [type=submit], [type=reset], [type=image])';
const SECRET = '[type=password], [autocomplete*=password], [autocomplete=one-time-code], [autocomplete^=cc-]';

const passwordFields = new WeakSet<Element>();

/** A field whose value says all that was done to it. */
export function isTypedInto(element: Element): boolean {
  return element.matches(TYPED_INTO) && !editorOf(element);
}

export function watchFields(): void {
  on('input', (_event, element) => {
    const select = element.matches('select') || undefined;
    if (!select && !isTypedInto(element)) return;
    // It stays a password when the page offers to show it.
    if (element.matches(SECRET)) passwordFields.add(element);
    const before =
      last?.element === element && ['change', 'click'].includes(last.command.type) ? last : undefined;
    const place = before?.command.type === 'change' ? before.command : placeOf(element);
    const command = { ...place, type: 'change', value: fieldValue(element), select } as const;
    send({ command, element, secret: passwordFields.has(element) || undefined }, before);
  });
}

function fieldValue(element: Element): string | string[] {
  if (element instanceof HTMLSelectElement && element.multiple)
    return [...element.selectedOptions].map(({ value }) => value);
  if ('value' in element || !(element instanceof HTMLElement)) return String(Reflect.get(element, 'value'));
  // biome-ignore lint/performance/useDomNodeTextContent: only this has the line breaks, and one more for the caret
  return element.innerText.replace(/\n$/, '');
}
