import type { CommandData } from '../../scenario/scenario.ts';
import { editorOf, sendSelection } from './editors.ts';
import { ifPrevented, on, withModifiers } from './events.ts';
import { fieldSelectionOf, isTypedInto } from './fields.ts';
import { sendHoversFor } from './hovers.ts';
import { type Action, last, send, sendGap } from './outbox.ts';
import { controlAt, placeOf, selectorsOf } from './selectors.ts';

// A click is recorded where the button went down. A menu that opens then often keeps any `click` event from coming.

interface Press {
  event: PointerEvent;
  at: number;
  element: Element;
  aim: ReturnType<typeof placeOf> & { offsetX: number; offsetY: number };
  sent?: Action;
  /** When the pointer first moved, and where each element was then. */
  moved?: { at: number; boxes: Map<Element, string> };
}

const BUTTONS = [undefined, 'auxiliary', 'secondary'] as const;
/** A hand slips less than this during a click. */
const DRAG_PIXELS = 8;
/** Some lists start a drag only after the button has been held for a while. */
const HOLD_MS = { shortest: 100, longest: 1000 };

/** A replay holds a little longer, since the app's timer may be late. */
const LONG_PRESS_MS = { shortest: 450, spare: 200, longest: 3000 };

let press: Press | undefined;

export function watchPointer(): void {
  on('pointerdown', onPress);
  on('mousedown', ({ detail }) => press?.event.pointerType === 'mouse' && sendClick(press, detail));
  on('pointermove', () => {
    if (press)
      press.moved ??= {
        at: Date.now(),
        boxes: new Map(Array.from(document.querySelectorAll('*'), (each) => [each, boxOf(each)])),
      };
  });
  // The browser's own drag and drop ends with one of the last two.
  for (const type of ['pointerup', 'drop', 'dragend'] as const) on(type, onRelease);
  on('pointercancel', ({ pointerType }) => {
    if (pointerType !== 'mouse') press = undefined;
  });
  on('click', (event, target) => {
    // A screen reader clicks with neither a press nor a key.
    const isEcho =
      event.detail > 0 || (last !== undefined && (last.input !== undefined || last.command.type === 'click'));
    if (!isEcho)
      send({ command: { type: 'click', ...placeOf(controlAt(target)) }, element: controlAt(target) });
  });
  on('wheel', (event) =>
    ifPrevented(event, () => sendGap('Turning the wheel to zoom or to pan is not recorded.')),
  );
}

function onPress(event: PointerEvent, target: Element): void {
  press = undefined;
  if (!event.isPrimary) return sendGap('Gestures with more than one finger are not recorded.');
  const pressed =
    editorOf(target) && !target.closest('button, input, a')
      ? (editorOf(target) ?? target)
      : controlAt(target);
  if (pressed.closest('select') || event.button >= BUTTONS.length || isOnScrollbar(event, target)) return;
  // A control has a name to find it by, which its label lacks. Some are hidden behind their labels, though.
  const control = pressed instanceof HTMLLabelElement ? pressed.control : null;
  const element =
    control?.checkVisibility({ opacityProperty: true }) && control.offsetWidth > 4 ? control : pressed;
  const { left, top, width, height } = element.getBoundingClientRect();
  const [x, y] = element === pressed ? [event.clientX - left, event.clientY - top] : [width / 2, height / 2];
  // A toolbar acts on the selection.
  if (!editorOf(target)) sendSelection();
  const selection = element.matches('button, [role=button]') && fieldSelectionOf(document.activeElement);
  if (selection) send({ command: selection });
  sendHoversFor(pressed);
  const current: Press = {
    event,
    element,
    at: Date.now(),
    aim: { ...placeOf(element), offsetX: Math.round(x), offsetY: Math.round(y) },
  };
  press = current;
  // A finger may be about to scroll. After a mouse's press there is no `mousedown` if the app prevents it.
  if (event.pointerType === 'mouse') setTimeout(() => sendClick(current, 1));
}

function sendClick(current: Press, count: number): void {
  const { event, element, aim, at } = current;
  if (current.sent) return;
  const first = count === 2 && last?.element === element && last.command.type === 'click' ? last : undefined;
  const command: CommandData = {
    type: first ? 'doubleClick' : 'click',
    ...aim,
    button: BUTTONS[event.button],
  };
  const input = withModifiers(event, [command]);
  current.sent = send({ command, input: input.length > 1 ? input : undefined, element, at }, first);
}

function onRelease({ clientX, clientY, type }: MouseEvent): void {
  const current = press;
  press = undefined;
  if (!current) return;
  sendClick(current, 1);
  const { event, element, aim, at, moved, sent } = current;
  const hasDragged =
    type !== 'pointerup' || Math.hypot(clientX - event.clientX, clientY - event.clientY) >= DRAG_PIXELS;
  const duration = Date.now() - at;
  if (
    !hasDragged &&
    duration > LONG_PRESS_MS.shortest &&
    sent === last &&
    sent?.command.type === 'click' &&
    !sent.input
  )
    send(
      {
        command: {
          ...sent.command,
          duration: Math.min(duration + LONG_PRESS_MS.spare, LONG_PRESS_MS.longest),
        },
        element,
      },
      sent,
    );
  // In a field it selects text or moves a slider, and the outcome of that is recorded instead.
  if (
    !hasDragged ||
    event.button !== 0 ||
    (type === 'pointerup' && (isTypedInto(element) || element === editorOf(element)))
  )
    return;
  const target = dropTargetAt(clientX, clientY, current);
  const { left, top } = target.getBoundingClientRect();
  const held = (moved?.at ?? at) - at;
  const command: CommandData = {
    ...{ type: 'drag', ...aim, to: selectorsOf(target) },
    ...{ toOffsetX: Math.round(clientX - left), toOffsetY: Math.round(clientY - top) },
    duration: held > HOLD_MS.shortest ? Math.min(held, HOLD_MS.longest) : undefined,
  };
  const input = withModifiers(event, [command]);
  send({ command, input: input.length > 1 ? input : undefined, element }, sent);
  if (element.matches('canvas'))
    sendGap('Of a drag on a canvas only the two ends are recorded, and not the way between them.');
}

/** Not what follows the pointer or has made room for it, since a replay looks for the target before it moves. */
function dropTargetAt(x: number, y: number, { element, moved }: Press): Element {
  const root = element.getRootNode() as Document | ShadowRoot;
  const under = root.elementsFromPoint(x, y).map(controlAt).filter(isWideEnough);
  const isSteady = (each: Element): boolean => moved?.boxes.get(each) === boxOf(each);
  return under.find(isSteady) ?? under.find((each) => !element.contains(each)) ?? document.documentElement;
}

/** Not a line of a grid. */
function isWideEnough(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return Math.min(width, height) >= DRAG_PIXELS;
}

/** Its size may change, as a list's does that something is dragged into. */
function boxOf(element: Element): string {
  const { left, top } = element.getBoundingClientRect();
  return `${Math.round(left + scrollX)} ${Math.round(top + scrollY)}`;
}

function isOnScrollbar({ offsetX, offsetY, clientX, clientY }: MouseEvent, target: Element): boolean {
  const [x, y] = target === document.documentElement ? [clientX, clientY] : [offsetX, offsetY];
  const { clientWidth, clientHeight, scrollWidth, scrollHeight } = target;
  return (
    clientWidth > 0 &&
    ((scrollHeight > clientHeight && x >= clientWidth) || (scrollWidth > clientWidth && y >= clientHeight))
  );
}
