import { alphaOf } from './colours.ts';
import { contains, type Edges, hasArea, intersect, viewport } from './rectangles.ts';
import type { ShownElement } from './shown-elements.ts';

const OPAQUE = 0.9;

/** Knows what lies under something opaque, such as a loading screen. */
export class Covers {
  readonly #covers: ShownElement[];

  constructor(elements: ShownElement[]) {
    this.#covers = elements.filter(
      ({ style, opacity, edges }) =>
        /fixed|absolute/.test(style.position) &&
        style.visibility === 'visible' &&
        opacity * alphaOf(style.backgroundColor) >= OPAQUE &&
        hasArea(edges),
    );
  }

  hides(shown: ShownElement, edges: Edges): boolean {
    const inView = intersect(edges, viewport());
    // What is out of view would have to be scrolled to, and a cover over the whole view stays where it is.
    const spot = hasArea(inView) ? inView : viewport();
    const over = this.#covers.filter((cover) => contains(cover.edges, spot));
    if (over.length === 0) return false;
    const line = lineOf(shown);
    const others = over.filter((cover) => !line.includes(cover));
    if (others.length === 0) return false;

    const stack = document.elementsFromPoint((spot.left + spot.right) / 2, (spot.top + spot.bottom) / 2);
    const depthOf = ({ element }: ShownElement): number => stack.indexOf(element);
    // An element that lets clicks through is not in the stack. It is taken to lie where its parent does, unless it floats.
    const anchor = line.find((each) => depthOf(each) >= 0 || floats(each));
    const depth = anchor ? depthOf(anchor) : -1;
    return others.some((cover) => depthOf(cover) >= 0 && depthOf(cover) < depth);
  }
}

/** The element and its ancestors. */
function lineOf(shown: ShownElement): ShownElement[] {
  const line: ShownElement[] = [];
  for (let each: ShownElement | undefined = shown; each; each = each.parent) line.push(each);
  return line;
}

function floats({ style }: ShownElement): boolean {
  return style.position === 'fixed' || Number(style.zIndex) > 0;
}
