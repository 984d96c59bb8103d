import { on, stopped } from './events.ts';
import { last, send } from './outbox.ts';
import { controlAt, placeOf } from './selectors.ts';

// The pointer crosses far more elements than matter. A hover is recorded only if it showed what is then pressed,
// or made the page ask for something.

interface Hover {
  element: Element;
  at: number;
  /** False if the page slid something under a pointer that stood still. */
  hasMoved: boolean;
}

/** How long after a hover something may appear and be its doing: beside it, and in a layer above the page. */
const REVEAL_MS = { beside: 400, floating: 1500 };
/** Apps wait up to this long to see whether a hover is meant. */
const INTENT_MS = 800;
/** How many levels up a revealed element and the hovered one may first meet. */
const NEAR_LEVELS = 4;
/** Looking at every element may take one part in this many of the page's time. */
const REST_FACTOR = 20;

const revealed = new WeakMap<Element, { hover: Hover; after: number }>();
let visible: WeakSet<Element> | undefined;
/** None once a press or a key could be the cause of what appears. */
let current: Hover | undefined;
let position = '';
let restsUntil = 0;
let timer: ReturnType<typeof setTimeout> | undefined;

export function watchHovers(): void {
  on('pointerover', (event, target) => {
    const hasMoved = `${event.screenX} ${event.screenY}` !== position;
    // What the last hover has shown since the last look is not this one's.
    const isKnown = visible?.has(target);
    if (!isKnown) look();
    current = event.buttons ? undefined : { element: controlAt(target), at: Date.now(), hasMoved };
    if (isKnown) lookSoon();
  });
  on('pointermove', (event) => {
    position = `${event.screenX} ${event.screenY}`;
  });
  for (const type of ['pointerdown', 'keydown'] as const) {
    on(type, () => {
      if (timer) look();
      current = undefined;
    });
  }
  const observer = new MutationObserver(lookSoon);
  observer.observe(document, { subtree: true, childList: true, attributes: true });
  stopped.addEventListener('abort', () => observer.disconnect());
}

/** Records the hovers without which the element would not be there to press. */
export function sendHoversFor(element: Element, depth = 0): void {
  const found = revealed.get(element);
  if (!found || depth > NEAR_LEVELS) return;
  const { hover, after } = found;
  let root = element;
  while (root.parentElement && revealed.get(root.parentElement)?.hover === hover) root = root.parentElement;
  const isCause = isBeside(root, hover.element)
    ? after < REVEAL_MS.beside || floats(element, root)
    : hover.hasMoved && floats(element, root);
  if (
    !isCause ||
    root.contains(hover.element) ||
    !isVisible(hover.element) ||
    hover.element.matches('html, body')
  )
    return;
  sendHover(hover, depth + 1);
}

export function sendCurrentHover(): void {
  const isCause = current?.hasMoved && Date.now() - current.at < INTENT_MS;
  if (current && isCause && isVisible(current.element) && !current.element.matches('html, body'))
    sendHover(current);
}

function sendHover({ element, at }: Hover, depth = 0): void {
  if (last?.element === element) return;
  sendHoversFor(element, depth);
  send({ command: { type: 'hover', ...placeOf(element) }, element, at: Math.max(at, last?.at ?? 0) });
}

function lookSoon(): void {
  const rest = restsUntil - performance.now();
  if (rest <= 0) look();
  else timer ??= setTimeout(look, rest);
}

/** Notes which elements have become visible since the last look, and during which hover. */
function look(): void {
  clearTimeout(timer);
  timer = undefined;
  const started = performance.now();
  const [before, after] = [visible, Date.now() - (current?.at ?? 0)];
  visible = new WeakSet();
  for (const element of elementsIn(document)) {
    if (!isVisible(element)) continue;
    visible.add(element);
    if (!before || before.has(element)) continue;
    if (current && after < REVEAL_MS.floating) revealed.set(element, { hover: current, after });
    else revealed.delete(element);
  }
  const took = performance.now() - started;
  restsUntil = took > 1 ? started + took * REST_FACTOR : 0;
}

function* elementsIn(root: Document | ShadowRoot): Generator<Element> {
  for (const element of root.querySelectorAll('*')) {
    yield element;
    if (element.shadowRoot) yield* elementsIn(element.shadowRoot);
  }
}

function isVisible(element: Element): boolean {
  if (element.checkVisibility({ visibilityProperty: true, opacityProperty: true })) return true;
  // What is only transparent can be pressed without a hover.
  return (
    element.checkVisibility({ visibilityProperty: true }) &&
    getComputedStyle(element).pointerEvents !== 'none'
  );
}

function isBeside(element: Element, hovered: Element): boolean {
  let parent = element.parentElement;
  for (let level = 1; parent && level < NEAR_LEVELS && !parent.contains(hovered); level++)
    parent = parent.parentElement;
  return parent !== null && parent !== document.body && parent.contains(hovered);
}

function floats(element: Element, root: Element): boolean {
  const isOutOfFlow = ['absolute', 'fixed'].includes(getComputedStyle(element).position);
  return (
    isOutOfFlow || (element !== root && element.parentElement !== null && floats(element.parentElement, root))
  );
}
