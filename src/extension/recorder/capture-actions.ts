import { parseJson, stringifyJson } from '../../base/json.ts';
import { FROM_APP } from '../../scenario/bridge/wire.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import type { CommandData } from '../../scenario/scenario.ts';
import { framePath, selectorsOf } from './selectors.ts';
import { RECORDER_BINDING } from './wire.ts';

// Runs in each frame of a tab that is being recorded, in a world that the page cannot see.

interface Action {
  /** Sending an id again replaces the action, as each keystroke in a field does. */
  id: string;
  at: number;
  command: CommandData;
  input?: CommandData[];
  secret?: boolean;
}

const INTERACTIVE =
  'a, button, input, select, textarea, label, summary, [role=button], [role=link], [role=tab], [role=menuitem], [role=option], [role=checkbox], [role=switch]';
const TYPED_INTO =
  'textarea, input:not([type=checkbox], [type=radio], [type=file], [type=button], [type=submit], [type=reset], [type=image])';
const MODIFIERS = ['Control', 'Alt', 'Meta', 'Shift'];
/** A scroll this soon after a wheel, a touch or a key is the user's, and any other is the app's. */
const SCROLL_WINDOW_MS = 1000;

const unsent: string[] = [];
const passwordFields = new WeakSet<Element>();
let last: (Action & { element?: Element }) | undefined;
/** The click or key that the page is handling right now. */
let handling: Event | undefined;
/** The control whose label was the last thing clicked. */
let labelled: Element | null = null;
let scrollsUntil = 0;

function send(action: Omit<Action, 'id' | 'at'>, element?: Element, replacesLast = false): void {
  const { id, at } = replacesLast && last ? last : { id: String(Math.random()), at: Date.now() };
  last = { ...action, id, at, element };
  unsent.push(stringifyJson({ ...action, id, at }));
  deliver();
}

/** The binding arrives a moment after the script. */
function deliver(): void {
  const binding = Reflect.get(window, RECORDER_BINDING);
  if (binding) for (const action of unsent.splice(0)) binding(action);
  else setTimeout(deliver, 50);
}

function placeOf(element: Element): { selectors: string[][]; frame?: number[] } {
  return { selectors: selectorsOf(element), frame: window === top ? undefined : framePath() };
}

function isEditable(element: Element): boolean {
  return element.matches(TYPED_INTO) || (element instanceof HTMLElement && element.isContentEditable);
}

function on<Type extends keyof WindowEventMap>(
  type: Type,
  listener: (event: WindowEventMap[Type], target: Element) => void,
): void {
  const handle = (event: WindowEventMap[Type]): void => {
    const [first] = event.composedPath();
    const target = first === document ? document.documentElement : first;
    if (event.isTrusted && target instanceof Element) listener(event, target);
  };
  addEventListener(type, handle, { capture: true, passive: true });
}

function onClick(event: MouseEvent, target: Element): void {
  const clicked = target.closest(INTERACTIVE) ?? target;
  // A control has a name to find it by, which its label lacks. Some are hidden behind their labels, though.
  const control = clicked instanceof HTMLLabelElement ? clicked.control : null;
  const element =
    control?.checkVisibility({ opacityProperty: true }) && control.offsetWidth > 4 ? control : clicked;
  // Enter and a click on a label each make a click of their own, and will again.
  const isEcho =
    (event.detail === 0 && event.button === 0 && last?.input !== undefined) || clicked === labelled;
  labelled = control;
  if (isEcho || element.matches('select')) return;
  const { left, top, width, height } = element.getBoundingClientRect();
  const isAimed = element === clicked && (event.detail > 0 || event.button > 0);
  const [offsetX, offsetY] = isAimed ? [event.clientX - left, event.clientY - top] : [width / 2, height / 2];
  const isSecond = event.detail === 2 && last?.element === element && last.command.type === 'click';
  const button = event.type === 'contextmenu' ? 'secondary' : undefined;
  send(
    {
      command: {
        type: isSecond ? 'doubleClick' : 'click',
        ...placeOf(element),
        offsetX: Math.round(offsetX),
        offsetY: Math.round(offsetY),
        button,
      },
    },
    element,
    isSecond,
  );
}

function fieldValue(element: Element): string | string[] {
  if (element instanceof HTMLSelectElement && element.multiple)
    return [...element.selectedOptions].map(({ value }) => value);
  if ('value' in element || !(element instanceof HTMLElement)) return String(Reflect.get(element, 'value'));
  // biome-ignore lint/performance/useDomNodeTextContent: only this has the line breaks, and one more for the caret
  return element.innerText.replace(/\n$/, '');
}

function onInput(_event: Event, element: Element): void {
  const select = element.matches('select') || undefined;
  if (!select && !isEditable(element)) return;
  const value = fieldValue(element);
  // It stays a password when the page offers to show it.
  if (
    element.matches(
      '[type=password], [autocomplete*=password], [autocomplete=one-time-code], [autocomplete^=cc-]',
    )
  )
    passwordFields.add(element);
  const continues = last?.element === element && ['change', 'click'].includes(last.command.type);
  const place = continues && last?.command.type === 'change' ? last.command : placeOf(element);
  send(
    {
      command: { ...place, type: 'change', value, select },
      secret: passwordFields.has(element) || undefined,
    },
    element,
    continues,
  );
}

function onKey(event: KeyboardEvent, element: Element): void {
  const { key } = event;
  if (
    !key ||
    event.isComposing ||
    [...MODIFIERS, 'Dead', 'Unidentified', 'CapsLock', 'AltGraph'].includes(key) ||
    element.matches('select')
  )
    return;
  // Other keys in a field only edit it, and its value is recorded instead.
  const isCommandKey =
    ['Tab', 'Escape'].includes(key) ||
    (element.matches('input') && ['Enter', 'ArrowUp', 'ArrowDown'].includes(key)) ||
    (key === 'Enter' && !event.shiftKey);
  if (isEditable(element) ? !isCommandKey : /^[^ -~]$/u.test(key)) return;
  const keys = [...MODIFIERS.filter((modifier) => event.getModifierState(modifier)), key];
  const input = [
    ...keys.map((each): CommandData => ({ type: 'keyDown', key: each })),
    ...keys.toReversed().map((each): CommandData => ({ type: 'keyUp', key: each })),
  ];
  send({ command: { type: 'keyUp', key }, input });
}

function onScroll(_event: Event, element: Element): void {
  if (Date.now() > scrollsUntil) return;
  const continues = last?.element === element && last.command.type === 'scroll';
  const place = continues && last?.command.type === 'scroll' ? last.command : placeOf(element);
  const selectors = element === document.documentElement ? undefined : place.selectors;
  send(
    {
      command: {
        type: 'scroll',
        frame: place.frame,
        selectors,
        x: Math.round(element.scrollLeft),
        y: Math.round(element.scrollTop),
      },
    },
    element,
    continues,
  );
}

/** A call outlasts restyling, so it takes the place of the click or key that the app is answering with it. */
function onAppMessage(event: Event): void {
  const { detail } = event as CustomEvent;
  if (
    !handling ||
    !last ||
    !['click', 'keyUp'].includes(last.command.type) ||
    typeof detail !== 'string' ||
    !detail.startsWith('{"kind":"invoked"')
  )
    return;
  const { component, where, method, args } = parseJson(detail) as Omit<CommandOf<'call'>, 'type'>;
  send(
    {
      command: { type: 'call', component, where, method, args, await: false },
      input: last.input ?? [last.command],
    },
    last.element,
    true,
  );
}

on('click', onClick);
on('contextmenu', onClick);
on('input', onInput);
on('keydown', onKey);
on('scroll', onScroll);
for (const type of ['wheel', 'touchmove', 'keydown', 'pointerdown'] as const) {
  on(type, () => {
    scrollsUntil = Date.now() + SCROLL_WINDOW_MS;
  });
}
for (const type of ['click', 'submit', 'keydown'] as const) {
  on(type, (event, target) => {
    // A key that only edits a field is no action, so a call that it makes replaces nothing.
    if (type === 'keydown' && isEditable(target) && last?.command.type !== 'keyUp') return;
    handling = event;
    setTimeout(() => {
      if (handling === event) handling = undefined;
    });
  });
}
if (window === top) addEventListener(FROM_APP, onAppMessage);
