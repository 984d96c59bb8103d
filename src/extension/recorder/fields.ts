import type { CommandData } from '../../scenario/scenario.ts';
import { editorOf } from './editors.ts';
import { on } from './events.ts';
import { type Action, last, send } from './outbox.ts';
import { placeOf } from './selectors.ts';

const TYPED_INTO =
  'textarea, [contenteditable=plaintext-only], input:not([type=checkbox], [type=radio], [type=file], [type=button], [type=submit], [type=reset], [type=image])';
const SECRET = '[type=password], [autocomplete*=password], [autocomplete=one-time-code], [autocomplete^=cc-]';

/** A request that comes this long after a key was made by a timer that waited for the typing to stop. */
const PAUSE_MS = 100;

const passwordFields = new WeakSet<Element>();
/** The app has acted on what was typed so far, so a replay has to stop there too. */
let finished: Action | undefined;

/** A field whose value says all that was done to it. */
export function isTypedInto(element: Element): boolean {
  return element.matches(TYPED_INTO) && !editorOf(element);
}

/** It stays one when the page offers to show the password. */
export function isSecretField(element: Element): boolean {
  if (element.matches(SECRET)) passwordFields.add(element);
  return passwordFields.has(element);
}

/** Nothing if the caret is at the end, where giving a field its value leaves it. */
export function fieldSelectionOf(field: Element | null): CommandData | undefined {
  if (!(field instanceof HTMLTextAreaElement || field instanceof HTMLInputElement) || !isTypedInto(field))
    return undefined;
  const { selectionStart: start, selectionEnd: end, value } = field;
  const matters = field instanceof HTMLTextAreaElement || start !== end;
  if (start === null || end === null || start === value.length || !matters || isSecretField(field))
    return undefined;
  return { type: 'selectText', ...placeOf(field), anchor: [start], focus: [end] };
}

export function endTypingIfPaused(): void {
  if (last?.until && Date.now() - last.until > PAUSE_MS) finished = last;
}

export function watchFields(): void {
  on('beforeinput', (_event, element) => {
    // As by turning the text into a tag.
    if (last?.command.type === 'change' && last.command.value !== fieldValue(element)) finished = last;
  });
  on('input', (_event, element) => {
    const select = element.matches('select') || undefined;
    if (!select && !isTypedInto(element)) return;
    const continues =
      last?.element === element &&
      ['change', 'click'].includes(last.command.type) &&
      (last !== finished || isSecretField(element));
    const before = continues ? last : undefined;
    const place = before?.command.type === 'change' ? before.command : placeOf(element);
    const command = { ...place, type: 'change', value: fieldValue(element), select } as const;
    send({ command, element, secret: isSecretField(element) || undefined, until: Date.now() }, before);
  });
}

function fieldValue(element: Element): string | string[] {
  if (element instanceof HTMLSelectElement && element.multiple)
    return [...element.selectedOptions].map(({ value }) => value);
  if ('value' in element || !(element instanceof HTMLElement)) return String(Reflect.get(element, 'value'));
  // biome-ignore lint/performance/useDomNodeTextContent: only this has the line breaks, and one more for the caret
  return element.innerText.replace(/\n$/, '');
}
