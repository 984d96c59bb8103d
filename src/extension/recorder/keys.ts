import { editorOf, onEditorKey } from './editors.ts';
import { ifPrevented, MODIFIERS, on, withModifiers } from './events.ts';
import { fieldSelectionOf, isSecretField, isTypedInto } from './fields.ts';
import { send } from './outbox.ts';

const NO_KEYS = [...MODIFIERS, 'Dead', 'Unidentified', 'Process', 'CapsLock', 'AltGraph'];

export function watchKeys(): void {
  on('keydown', (event, element) => {
    const { key } = event;
    if (!key || event.isComposing || NO_KEYS.includes(key) || element.matches('select')) return;
    const editor = editorOf(element);
    if (editor && onEditorKey(editor, event)) return;
    const at = Date.now();
    const input = withModifiers(event, [
      { type: 'keyDown', key },
      { type: 'keyUp', key },
    ]);
    const selection = fieldSelectionOf(element);
    const record = (): void => {
      if (selection) send({ command: selection, element, at });
      send({ command: { type: 'keyUp', key }, input, element: editor, at });
    };
    if (!isTypedInto(element)) return /^[^ -~]$/u.test(key) ? undefined : record();
    if (isCommandKey(event, element)) record();
    // A character of a password must not be recorded by itself.
    else if (!isSecretField(element)) ifPrevented(event, record);
  });
}

/** Other keys only edit a field, whose value is recorded instead, unless the app takes them for its own. */
function isCommandKey({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent, field: Element): boolean {
  return (
    ['Tab', 'Escape'].includes(key) ||
    (field.matches('input') && ['Enter', 'ArrowUp', 'ArrowDown'].includes(key)) ||
    (key === 'Enter' && !shiftKey) ||
    (key === 'Backspace' && Reflect.get(field, 'value') === '') ||
    ((ctrlKey || metaKey) && !altKey && /^[^acvxyz]$/i.test(key))
  );
}
