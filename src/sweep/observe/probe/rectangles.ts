export interface Edges {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const EVERYWHERE: Edges = { left: -Infinity, top: -Infinity, right: Infinity, bottom: Infinity };

export function viewport(): Edges {
  return { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
}

export function intersect(one: Edges, other: Edges): Edges {
  return {
    left: Math.max(one.left, other.left),
    top: Math.max(one.top, other.top),
    right: Math.min(one.right, other.right),
    bottom: Math.min(one.bottom, other.bottom),
  };
}

/** Text for screen readers alone is usually left one pixel. */
export function hasArea({ left, top, right, bottom }: Edges): boolean {
  return right - left > 1 && bottom - top > 1;
}

export function contains(outer: Edges, inner: Edges): boolean {
  return (
    outer.left <= inner.left + 1 &&
    outer.top <= inner.top + 1 &&
    outer.right >= inner.right - 1 &&
    outer.bottom >= inner.bottom - 1
  );
}
