import { on } from './events.ts';
import { last, send, sendGap } from './outbox.ts';
import { currentFrame, placeOf } from './selectors.ts';

// An editor's text does not tell its formatting, so what is recorded is what was done to it: keys, pastes and selections.

/** Code editors and terminals take their keys in a field that nobody sees. */
const HIDDEN_FIELD = 'textarea:is(.inputarea, .ace_text-input, .xterm-helper-textarea, .CodeMirror *)';
const KEY_COMMANDS = ['typeText', 'paste', 'keyUp', 'selectText'];

/** Where the last key left the selection. None while a key is down. */
let selectionAfterKey: string | undefined;
/** The text of the key that is being pressed, which an input event then repeats. */
let pressedText: string | undefined;

export function editorOf(element: Element): Element | undefined {
  if (element.matches(HIDDEN_FIELD) || Reflect.get(element, 'editContext')) return element;
  if (
    !(element instanceof HTMLElement) ||
    !element.isContentEditable ||
    element.matches('input, textarea, select, [contenteditable=plaintext-only]')
  )
    return undefined;
  return (element.parentElement && editorOf(element.parentElement)) ?? element;
}

export function watchEditors(): void {
  on('keyup', (_event, target) => {
    const editor = editorOf(target);
    pressedText = undefined;
    selectionAfterKey = editor && JSON.stringify(selectionIn(editor));
  });
  on('beforeinput', ({ inputType, data }, target) => {
    const editor = editorOf(target);
    if (editor && inputType === 'insertText' && data && data !== pressedText) sendText(editor, data);
    if (
      editor &&
      /^(insertReplacementText|insertFromYank|deleteByCut|history)/.test(inputType) &&
      last?.command.type !== 'keyUp'
    )
      sendGap(
        'A change to an editor through the browser’s own menu, such as a spelling correction, is not recorded.',
      );
    pressedText = undefined;
  });
  on('compositionstart', () => sendSelection());
  on('compositionend', ({ data }, target) => {
    const editor = editorOf(target);
    selectionAfterKey = undefined;
    if (editor && data) sendText(editor, data, false);
  });
}

/** True if the key is dealt with. Any other is recorded as a key. */
export function onEditorKey(editor: Element, event: KeyboardEvent): boolean {
  const { key } = event;
  const isShortcut = (event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph');
  // The clipboard on replay is somebody else's.
  if (isShortcut ? /^[cv]$/i.test(key) : key === 'Insert') return true;
  if (isShortcut || [...key].length > 1) {
    sendSelection();
    return false;
  }
  sendText(editor, key);
  pressedText = key;
  return true;
}

/** Records the selection in the editor that has the focus, unless keys alone have put it there. */
export function sendSelection(): void {
  let focused = document.activeElement;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  const editor = focused && editorOf(focused);
  const selection = editor && selectionIn(editor);
  const expected = selectionAfterKey;
  selectionAfterKey = undefined;
  if (!editor || !selection) return;
  const followsKey = last?.element === editor && KEY_COMMANDS.includes(last.command.type);
  if (followsKey && (expected ?? JSON.stringify(selection)) === JSON.stringify(selection)) return;
  const [anchor, focus] = selection;
  const command = {
    type: 'selectText',
    ...placeOf(editor),
    anchor,
    focus: String(focus) === String(anchor) ? undefined : focus,
  } as const;
  send({ command, element: editor });
}

function sendText(element: Element, text: string, checksSelection = true): void {
  if (checksSelection) sendSelection();
  const before = last?.element === element && last.command.type === 'typeText' ? last : undefined;
  const earlier = before?.command.type === 'typeText' ? before.command.text : '';
  send(
    {
      command: { type: 'typeText', frame: currentFrame(), text: earlier + text },
      element,
      until: Date.now(),
    },
    before,
  );
}

function selectionIn(editor: Element): [anchor: number[], focus: number[]] | undefined {
  const {
    anchorNode,
    anchorOffset = 0,
    focusNode,
    focusOffset = 0,
  } = (editor.getRootNode() as Document).getSelection() ?? {};
  const pathTo = (node: Node): number[] =>
    node === editor || !node.parentNode
      ? []
      : [...pathTo(node.parentNode), Array.prototype.indexOf.call(node.parentNode.childNodes, node)];
  if (!anchorNode || !focusNode || !editor.contains(anchorNode) || !editor.contains(focusNode))
    return undefined;
  return [
    [...pathTo(anchorNode), anchorOffset],
    [...pathTo(focusNode), focusOffset],
  ];
}
