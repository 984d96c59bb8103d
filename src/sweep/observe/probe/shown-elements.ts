import { alphaOf, isReddish } from './colours.ts';
import { type Edges, EVERYWHERE, hasArea, intersect, viewport } from './rectangles.ts';
import { shadowRootOf } from './shadow-roots.ts';
import type { VisibleNode } from './wire.ts';

/** An element that is laid out, with what it takes over from those around it. */
export interface ShownElement extends Pick<VisibleNode, 'place' | 'region' | 'isAlert' | 'isToast'> {
  element: Element;
  style: CSSStyleDeclaration;
  parent: ShownElement | undefined;
  /** The part of it that is not clipped away. */
  edges: Edges;
  /** What its content is clipped to, and what those of its descendants are that are positioned absolutely. */
  clip: Edges;
  absoluteClip: Edges;
  opacity: number;
  /** The nearest background, if that is reddish. */
  redBackground: string | undefined;
  /** The plain colour behind it, if that is certain. */
  backdrop: string | undefined;
  /** Those that are drawn in it, which for a component are those of its shadow root. */
  children: Node[];
}

export const SEEN_AS_ONE =
  'img, canvas, video, iframe, embed, object, input, select, textarea, progress, meter';
const AROUND = 'header, nav, footer, [role=banner], [role=navigation], [role=contentinfo]';
const TALLEST_TOAST = 250;
const FAINTEST = 0.1;
const DEEPEST_PLACE = 200;

/** In document order. */
export function* shownElements(ignored: string): Generator<ShownElement> {
  const pending: [Element, ShownElement | undefined][] = [[document.documentElement, undefined]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const shown = ignored && next[0].matches(ignored) ? undefined : describe(...next);
    if (!shown) continue;
    yield shown;
    for (const child of shown.children.toReversed())
      if (child.nodeType === Node.ELEMENT_NODE) pending.push([child as Element, shown]);
  }
}

function describe(element: Element, parent: ShownElement | undefined): ShownElement | undefined {
  const style = getComputedStyle(element);
  const { display, position, backgroundColor } = style;
  if (display === 'none' || (display !== 'contents' && !element.checkVisibility())) return undefined;
  const opacity = (parent?.opacity ?? 1) * Number(style.opacity);
  if (
    opacity < FAINTEST ||
    /^inset\((50|100)%/.test(style.clipPath) ||
    /^rect\((0px,? ?){4}/.test(style.clip)
  )
    return undefined;

  const outerClip = clipFor(position, parent);
  const edges = intersect(element.getBoundingClientRect(), outerClip);
  const isPage = element === document.documentElement || element === document.body;
  const clip = isPage || display === 'contents' ? outerClip : clipWithin(style, edges, outerClip);
  const ownBackground = isReddish(backgroundColor) ? backgroundColor : undefined;
  return {
    ...{ element, style, parent, edges, clip, opacity },
    absoluteClip: position === 'static' && parent ? parent.absoluteClip : clip,
    place: isPage ? '' : `${parent?.place} ${nameOf(element)}`.trim().slice(-DEEPEST_PLACE),
    region: regionOf(element, parent),
    isAlert: parent?.isAlert || element.matches('[role=alert], [role=alertdialog], [aria-live=assertive]'),
    isToast: parent?.isToast || isToast(element, position, edges),
    redBackground: alphaOf(backgroundColor) > 0 ? ownBackground : parent?.redBackground,
    backdrop: backdropOf(style, parent),
    children: childrenOf(element, style),
  };
}

function isToast(element: Element, position: string, { top, bottom }: Edges): boolean {
  const floats = position === 'fixed' && bottom - top < TALLEST_TOAST && !element.matches(AROUND);
  return floats || element.matches('[role=alert], [role=status]');
}

/** What is positioned may lie over anything. */
function backdropOf(style: CSSStyleDeclaration, parent: ShownElement | undefined): string | undefined {
  const alpha = alphaOf(style.backgroundColor);
  if (style.backgroundImage !== 'none' || style.textShadow !== 'none') return undefined;
  if (alpha === 1) return style.backgroundColor;
  if (alpha > 0 || style.position !== 'static' || style.transform !== 'none') return undefined;
  return parent ? parent.backdrop : style.colorScheme === 'normal' ? 'rgb(255, 255, 255)' : undefined;
}

function clipFor(position: string, parent: ShownElement | undefined): Edges {
  if (position === 'fixed') return viewport();
  if (parent) return position === 'absolute' ? parent.absoluteClip : parent.clip;
  // Nobody can scroll to before the start of the page, which is on the right in some scripts.
  const isRightToLeft = getComputedStyle(document.body ?? document.documentElement).direction === 'rtl';
  const start = isRightToLeft ? { right: innerWidth - scrollX } : { left: -scrollX };
  return { ...EVERYWHERE, ...start, top: -scrollY };
}

/** What can be scrolled to counts as seen. */
function clipWithin({ overflowX, overflowY }: CSSStyleDeclaration, edges: Edges, outer: Edges): Edges {
  const along = (overflow: string): Edges => {
    if (overflow === 'visible') return outer;
    return /auto|scroll/.test(overflow) && hasArea(edges) ? EVERYWHERE : edges;
  };
  const [{ left, right }, { top, bottom }] = [along(overflowX), along(overflowY)];
  return { left, top, right, bottom };
}

/** An id with a digit in it is likely to be generated. */
function nameOf({ localName, id }: Element): string {
  return /^[a-z_-]+$/i.test(id) ? `${localName}#${id}` : localName;
}

function regionOf(element: Element, parent: ShownElement | undefined): VisibleNode['region'] {
  if (element.matches('main, [role=main]')) return 'main';
  return (
    parent?.region ?? (element.matches(AROUND) && !element.closest('article, section') ? 'around' : undefined)
  );
}

function childrenOf(element: Element, { contentVisibility }: CSSStyleDeclaration): Node[] {
  if (element.matches(SEEN_AS_ONE) || contentVisibility === 'hidden') return [];
  if (element.matches('details:not([open])')) return [...element.children];
  const assigned = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  return assigned.length > 0 ? assigned : [...(shadowRootOf(element) ?? element).childNodes];
}
