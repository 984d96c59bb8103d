import { attr, className, finder } from '@medv/finder';
import { computeAccessibleName, getRole } from 'dom-accessibility-api';

const TEST_ID_ATTRIBUTES = ['data-testid', 'data-test-id', 'data-test', 'data-cy', 'data-qa'];
/** Those that Chrome, Playwright and this library name alike. */
const NAMED_ROLES = [
  'button',
  'link',
  'checkbox',
  'radio',
  'textbox',
  'combobox',
  'tab',
  'menuitem',
  'menuitemcheckbox',
  'menuitemradio',
  'option',
  'switch',
];
/** These come and go with the pointer and the focus, so an element may not have them yet when it is looked for. */
const STATE_CLASS = /hover|focus|active|selected|drag|open|highlight|empty|pressed/i;
const STATE_ATTRIBUTE = /^data-(state|highlighted|hover|focus|active|selected|drag|pressed|placeholder)/;
const CONTROLS = 'a, button, input, select, textarea, [role]';
const INTERACTIVE =
  'a, button, input, select, textarea, label, summary, [draggable=true], [role=button], [role=link], [role=tab], [role^=menuitem], [role=option], [role=checkbox], [role=radio], [role=switch], [role=slider]';

export function placeOf(element: Element): { selectors: string[][]; frame?: number[] } {
  return { selectors: selectorsOf(element), frame: currentFrame() };
}

export function currentFrame(): number[] | undefined {
  return window === top ? undefined : framePath();
}

/** What a person would say that the pointer is on. */
export function controlAt(target: Element): Element {
  return target.closest(INTERACTIVE) ?? target;
}

/** Ways to find the element again, the most lasting first: a test id, its accessible name, CSS. */
export function selectorsOf(element: Element): string[][] {
  const root = element.getRootNode() as Document | ShadowRoot;
  const hosts = root instanceof ShadowRoot ? (selectorsOf(root.host).at(-1) ?? []) : [];
  return [byTestId(element, root), byName(element, root), byCss(element, root)].flatMap((selector) =>
    selector ? [[...hosts, selector]] : [],
  );
}

function byTestId(element: Element, root: ParentNode): string | undefined {
  return TEST_ID_ATTRIBUTES.filter((name) => element.hasAttribute(name))
    .map(
      (name) =>
        `[${name}="${element.getAttribute(name)?.replace(/["\\\n]/g, (character) => CSS.escape(character))}"]`,
    )
    .find((selector) => root.querySelectorAll(selector).length === 1);
}

function byName(element: Element, root: ParentNode): string | undefined {
  const role = roleOf(element);
  const name = role && NAMED_ROLES.includes(role) ? computeAccessibleName(element) : '';
  // Recorder's selectors have no way to quote these.
  if (!name || name.length > 80 || /["'\\[\]()\n]/.test(name)) return undefined;
  const duplicates = [...root.querySelectorAll(CONTROLS)].filter(
    (other) =>
      other !== element &&
      roleOf(other) === role &&
      other.checkVisibility() &&
      computeAccessibleName(other) === name,
  );
  return duplicates.length === 0 ? `aria/${name}[role="${role}"]` : undefined;
}

/** ARIA gives a password field no role, but browsers do. */
function roleOf(element: Element): string | null {
  return element.matches('input[type=password]') ? 'textbox' : getRole(element);
}

function byCss(element: Element, root: Document | ShadowRoot): string {
  if (root instanceof Document)
    return finder(element, {
      timeoutMs: 100,
      idName: isWords,
      className: (name) => isWords(name) && !STATE_CLASS.test(name),
      attr: (name, value) => !STATE_ATTRIBUTE.test(name) && attr(name, value),
    });
  // The library cannot start at a shadow root.
  const position = `${element.localName}:nth-child(${[...(element.parentNode?.children ?? [])].indexOf(element) + 1})`;
  if (element.id) return `#${CSS.escape(element.id)}`;
  return element.parentElement ? `${byCss(element.parentElement, root)} > ${position}` : position;
}

/** The library takes any part of one or two letters, as in `red-ui-tab`, for a hash. */
function isWords(name: string): boolean {
  return (
    className(name) || (/^[a-z]+([-_]+[a-z]+)+$/.test(name) && !/^(css|sc|jsx)-|[^aeiouy_-]{5}/.test(name))
  );
}

/** This frame's place, as the index of each frame on the way down from the top. */
function framePath(frame: Window = window): number[] {
  const { parent } = frame;
  if (parent === frame) return [];
  return [
    ...framePath(parent),
    Math.max(0, Array.from({ length: parent.length }, (_, index) => parent[index]).indexOf(frame)),
  ];
}
