import type { ChosenFile } from '../../scenario/input-schema.ts';

// These functions run in the page, and so can use nothing from outside themselves.

/** As the file chooser does for an input, and as a drop from the desktop does for anything else. */
export function giveFiles(target: Element, files: ChosenFile[]): string | undefined {
  const dataTransfer = new DataTransfer();
  for (const { name, mimeType: type, text, base64 = '' } of files) {
    const content = text ?? Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    dataTransfer.items.add(new File([content], name, { type }));
  }
  const input = target instanceof HTMLLabelElement ? target.control : target;
  if (input instanceof HTMLInputElement && input.type === 'file') {
    if (input.disabled) return 'the input is disabled';
    if (files.length > 1 && !input.multiple && !input.webkitdirectory) return 'the input takes only one file';
    input.files = dataTransfer.files;
    input.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
    input.dispatchEvent(new Event('change', { bubbles: true }));
    return undefined;
  }
  const { x, y, width, height } = target.getBoundingClientRect();
  const init = {
    dataTransfer,
    bubbles: true,
    cancelable: true,
    composed: true,
    clientX: x + width / 2,
    clientY: y + height / 2,
  };
  const ignored = ['dragenter', 'dragover', 'drop'].filter((type) =>
    target.dispatchEvent(new DragEvent(type, init)),
  );
  return ignored.length === 3
    ? `the <${target.localName}> is no file input, and takes no dropped files`
    : undefined;
}

/** False while the editor has no such place. A selection that is right already is left alone, with any formatting that waits at it. */
export function selectBetween(editor: Element, anchor: number[], focus: number[]): boolean {
  if (editor instanceof HTMLTextAreaElement || editor instanceof HTMLInputElement) {
    editor.focus();
    editor.setSelectionRange(anchor[0] ?? 0, focus[0] ?? 0);
    return true;
  }
  const [from, to] = [anchor, focus].map((position) => {
    const node = position
      .slice(0, -1)
      .reduce<Node | undefined>((parent, index) => parent?.childNodes[index], editor);
    // A secret that was redacted has another length.
    return (
      node && {
        node,
        offset: Math.min(position.at(-1) ?? 0, node instanceof Text ? node.length : node.childNodes.length),
      }
    );
  });
  const selection = (editor.getRootNode() as Document).getSelection();
  if (!from || !to || !selection) return false;
  (editor as HTMLElement).focus();
  const { anchorNode, anchorOffset, focusNode, focusOffset } = selection;
  if (
    anchorNode !== from.node ||
    anchorOffset !== from.offset ||
    focusNode !== to.node ||
    focusOffset !== to.offset
  )
    selection.setBaseAndExtent(from.node, from.offset, to.node, to.offset);
  return true;
}

export async function goThroughHistory(by: number): Promise<void> {
  const entry = navigation.entries()[(navigation.currentEntry?.index ?? 0) + by];
  if (!entry?.sameDocument)
    throw new Error(`the page has no address of its own ${Math.abs(by)} ${by < 0 ? 'back' : 'forward'}`);
  await navigation.traverseTo(entry.key).committed;
}

/** Without the clipboard, which is the user's. */
export function pasteAtCaret(text: string, html: string | undefined): void {
  const clipboardData = new DataTransfer();
  clipboardData.setData('text/plain', text);
  if (html) clipboardData.setData('text/html', html);
  let focused = document.activeElement;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  const event = new ClipboardEvent('paste', {
    clipboardData,
    bubbles: true,
    cancelable: true,
    composed: true,
  });
  if (focused?.dispatchEvent(event))
    document.execCommand(html ? 'insertHTML' : 'insertText', false, html || text);
}

/** What a press at this point of the element would hit instead, if anything. */
export function coverOf(element: Element, offsetX?: number, offsetY?: number): string | undefined {
  const find = (): Element | undefined => {
    const { left, top, width, height } = element.getBoundingClientRect();
    const hit = (element.getRootNode() as Document).elementFromPoint(
      left + (offsetX ?? width / 2),
      top + (offsetY ?? height / 2),
    );
    return hit && !element.contains(hit) && hit.closest('label')?.control !== element ? hit : undefined;
  };
  if (!find()) return undefined;
  element.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  const cover = find();
  return cover && `<${cover.localName}${cover.id && ` id="${cover.id}"`}>`;
}

/** Apps put off part of what input does to the next frame or the next task. */
export function nextFrame(): Promise<void> {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}
