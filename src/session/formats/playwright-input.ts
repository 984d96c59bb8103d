import type { ChosenFile, InputCommand } from '../../scenario/input-schema.ts';
import { type ElementWriter, pageSource, scopeSource } from './playwright-elements.ts';
import { literal, quote } from './playwright-literals.ts';

/** Put into a test only if it uses them. */
export const INPUT_HELPERS: Record<string, string> = {
  answerNextDialog: `/** Dialogs take their answers in turn. */
function answerNextDialog(page, accept, text) {
  if (!page.answers) {
    page.answers = [];
    page.on('dialog', (dialog) => {
      const [accept, text = dialog.defaultValue()] = (dialog.type() !== 'beforeunload' && page.answers.shift()) || [true];
      return accept ? dialog.accept(text) : dialog.dismiss();
    });
  }
  page.answers.push([accept, text]);
}`,
  dragBetween: `/** In many moves, since libraries start a drag only after some pixels. */
async function dragBetween(page, source, targets, { from, to, duration = 0 }) {
  const pointOn = async (element, offset) => {
    const { x, y, width, height } = await element.boundingBox();
    return [x + (offset.x ?? width / 2), y + (offset.y ?? height / 2)];
  };
  await source.hover();
  const [x, y] = await pointOn(source, from);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.waitForTimeout(duration);
  const [toX, toY] = await pointOn(await findElement(targets), to);
  for (const share of [0.1, 0.2, 0.4, 0.6, 0.8, 1, 1]) {
    await page.mouse.move(x + (toX - x) * share, y + (toY - y) * share);
    await nextFrame(page);
  }
  await page.mouse.up();
  // Libraries swallow the clicks that come just after a drop.
  await page.waitForTimeout(100);
}`,
  giveFiles: `/** Chooses the files in an input, or drops them on anything else. */
async function giveFiles(locators, files) {
  // A file input is often hidden.
  await waitForElements(locators);
  const target = (await firstWithMatches(locators)).first();
  if (await target.evaluate((element) => (element.control ?? element).type === 'file')) return target.setInputFiles(files);
  await target.evaluate((element, files) => {
    const dataTransfer = new DataTransfer();
    for (const { name, mimeType, bytes } of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name, { type: mimeType }));
    for (const type of ['dragenter', 'dragover', 'drop']) element.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
  }, files.map(({ buffer, ...file }) => ({ ...file, bytes: [...buffer] })));
}`,
  selectText: `/** A position is the index of each node on the way down from the editor, and then the offset in the last. */
async function selectText(editor, anchor, focus = anchor) {
  await expect(() => editor.evaluate((element, positions) => {
    if (element.setSelectionRange) return element.focus(), element.setSelectionRange(...positions.flat());
    const wanted = positions.flatMap((position) => [position.slice(0, -1).reduce((node, index) => node.childNodes[index], element), position.at(-1)]);
    element.focus();
    const selection = element.getRootNode().getSelection();
    const current = [selection.anchorNode, selection.anchorOffset, selection.focusNode, selection.focusOffset];
    if (wanted.some((part, index) => part !== current[index])) selection.setBaseAndExtent(...wanted);
  }, [anchor, focus])).toPass({ timeout: 5000 });
  await nextFrame(editor.page());
}`,
  pasteInto: `function pasteInto(focused, text, html) {
  return focused.evaluate((element, [text, html]) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    if (html) clipboardData.setData('text/html', html);
    if (element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true })))
      document.execCommand(html ? 'insertHTML' : 'insertText', false, html || text);
  }, [text, html]);
}`,
  navigating: `async function navigating(page, act) {
  await Promise.all([page.waitForEvent('framenavigated'), act()]);
  await page.waitForLoadState();
}`,
  nextFrame: `function nextFrame(page) {
  return page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
}`,
};

/** `awaitChooser` starts to wait for a file chooser, and gives the variable that has the wait. */
export function inputSource(
  command: InputCommand,
  elements: ElementWriter,
  awaitChooser: () => string,
): string {
  const page = pageSource(command);
  const find = (selectors: (string | string[])[]): string => elements.element(selectors, command);

  switch (command.type) {
    case 'drag': {
      const { offsetX, offsetY, toOffsetX, toOffsetY, duration } = command;
      const options = literal({
        from: { x: offsetX, y: offsetY },
        to: { x: toOffsetX, y: toOffsetY },
        duration,
      });
      return `dragBetween(${page}, ${find(command.selectors)}, ${elements.locators(command.to, command)}, ${options})`;
    }
    case 'upload': {
      const files = `[${command.files.map(fileSource).join(', ')}]`;
      return command.selectors
        ? `giveFiles(${elements.locators(command.selectors, command)}, ${files})`
        : `(await ${awaitChooser()}).setFiles(${files})`;
    }
    case 'history':
      return `${page}.evaluate(() => navigation.traverseTo(navigation.entries()[navigation.currentEntry.index ${command.by < 0 ? '-' : '+'} ${Math.abs(command.by)}].key).committed)`;
    case 'typeText':
      return `${page}.keyboard.type(${literal(command.text)})`;
    case 'paste':
      return `pasteInto(${scopeSource(command)}.locator(':focus').first(), ${[command.text, command.html ?? []].flat().map(literal).join(', ')})`;
    case 'selectText':
      return `selectText(${find(command.selectors)}, ${[command.anchor, ...(command.focus ? [command.focus] : [])].map(literal).join(', ')})`;
  }
}

function fileSource({ name, mimeType = '', text, base64 = '' }: ChosenFile): string {
  const content = text === undefined ? `${quote(base64)}, 'base64'` : literal(text);
  return `{ name: ${quote(name)}, mimeType: ${quote(mimeType)}, buffer: Buffer.from(${content}) }`;
}
