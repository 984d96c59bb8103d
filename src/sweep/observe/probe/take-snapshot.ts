import { LIMITS } from '../../../base/limits.ts';
import { endlesslyMoving } from './animations.ts';
import { Covers } from './covers.ts';
import { describeElement } from './describe-element.ts';
import { type Edges, hasArea } from './rectangles.ts';
import { type ShownElement, shownElements } from './shown-elements.ts';
import { validationMessage } from './validation-bubble.ts';
import type { Box, PageSnapshot, VisibleNode } from './wire.ts';

/** A picture shows at most this many screens of a long page. */
const PICTURED_SCREENS = 3;

/** What a person can see of this document, or scroll to. */
export function takeSnapshot(ignored: string): PageSnapshot | undefined {
  if (!document.documentElement || innerWidth <= 1 || innerHeight <= 1 || isInHiddenFrame(ignored))
    return undefined;

  const elements = [...shownElements(ignored)];
  const [covers, moving, origin] = [new Covers(elements), endlesslyMoving(), originOf(window)];
  const snapshot: PageSnapshot = {
    nodes: [],
    title: document.title,
    route: location.pathname + location.hash,
    covered: [],
    ...picturedArea(),
  };
  const boxes = new Map<ShownElement, VisibleNode>();
  for (const shown of elements) {
    if (snapshot.nodes.length >= LIMITS.snapshotNodes) return { ...snapshot, isCut: true };
    for (const { edges, ...sighting } of describeElement(shown, moving)) {
      if (!hasArea(edges)) continue;
      if (covers.hides(shown, edges)) {
        if (sighting.kind === 'text') snapshot.covered.push(sighting.text);
        continue;
      }
      const node = withoutFalse({
        ...sighting,
        place: shown.place,
        region: shown.region,
        box: toBox(edges, origin),
      });
      snapshot.nodes.push(node);
      if (node.kind === 'box') boxes.set(shown, node);
      else for (let above = shown.parent; above; above = above.parent) delete boxes.get(above)?.isEmpty;
    }
  }
  const bubble = validationMessage();
  if (bubble)
    snapshot.nodes.push({ kind: 'dialog', text: bubble, place: '', box: [0, 0, 0, 0], isAlert: true });
  return snapshot;
}

export function isSelector(selector: string): boolean {
  try {
    document.createDocumentFragment().querySelector(selector);
    return true;
  } catch {
    return false;
  }
}

/** A frame of another origin cannot tell. */
function isInHiddenFrame(ignored: string): boolean {
  if (!frameElement) return false;
  const isShown = frameElement.checkVisibility({ opacityProperty: true, visibilityProperty: true });
  return !isShown || (ignored !== '' && frameElement.closest(ignored) !== null);
}

/** Where a window's top left corner is on the page. Far outside it for a frame of another origin, which cannot tell. */
function originOf(view: Window): [number, number] {
  if (view === view.parent) return [view.scrollX, view.scrollY];
  const frame = view.frameElement?.getBoundingClientRect();
  if (!frame) return [-1e6, -1e6];
  const [x, y] = originOf(view.parent);
  return [x + frame.left, y + frame.top];
}

function toBox({ left, top, right, bottom }: Edges, [x, y]: [number, number]): Box {
  return [left + x, top + y, right - left, bottom - top].map(Math.round) as Box;
}

function picturedArea(): Pick<PageSnapshot, 'view' | 'area'> {
  const height = Math.max(innerHeight, document.scrollingElement?.scrollHeight ?? 0);
  const shown = Math.min(height, PICTURED_SCREENS * innerHeight);
  const top = Math.max(0, Math.min(scrollY - innerHeight, height - shown));
  const boxOf = (from: number, tall: number): Box => [scrollX, from, innerWidth, tall].map(Math.round) as Box;
  return { view: boxOf(scrollY, innerHeight), area: boxOf(top, shown) };
}

/** Most flags are off, and snapshots are sent often. */
function withoutFalse(node: VisibleNode): VisibleNode {
  return Object.fromEntries(
    Object.entries(node).filter(([, value]) => value !== false && value !== undefined),
  ) as unknown as VisibleNode;
}
