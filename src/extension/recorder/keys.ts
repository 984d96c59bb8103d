import { editorOf, onEditorKey } from './editors.ts';
import { MODIFIERS, on, withModifiers } from './events.ts';
import { isTypedInto } from './fields.ts';
import { send } from './outbox.ts';

const NO_KEYS = [...MODIFIERS, 'Dead', 'Unidentified', 'Process', 'CapsLock', 'AltGraph'];

export function watchKeys(): void {
  on('keydown', (event, element) => {
    const { key } = event;
    if (!key || event.isComposing || NO_KEYS.includes(key) || element.matches('select')) return;
    const editor = editorOf(element);
    if (editor && onEditorKey(editor, event)) return;
    if (isTypedInto(element) ? !isCommandKey(event, element) : /^[^ -~]$/u.test(key)) return;
    const input = withModifiers(event, [
      { type: 'keyDown', key },
      { type: 'keyUp', key },
    ]);
    send({ command: { type: 'keyUp', key }, input, element: editor });
  });
}

/** Other keys in a field only edit it, and its value is recorded instead. */
function isCommandKey({ key, shiftKey }: KeyboardEvent, field: Element): boolean {
  return (
    ['Tab', 'Escape'].includes(key) ||
    (field.matches('input') && ['Enter', 'ArrowUp', 'ArrowDown'].includes(key)) ||
    (key === 'Enter' && !shiftKey)
  );
}
