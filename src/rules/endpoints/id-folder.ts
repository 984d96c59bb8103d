import { hasIdShape, isCollection, isRouteWord, isWords } from './segments.ts';

export const ID = ':id';

/** What the siblings at one place must weigh together. No one of them weighs more than half of it. */
const PROOF = 6;
/** No route is deeper, and a page could make the search as long as it liked. */
const DEEPEST = 16;

interface CalledPath {
  method?: string;
  origin?: string;
  path: string;
}

/** Replaces the ids in paths: those that look like one, and any that stands where sibling calls have shown ids. */
export class IdFolder {
  /** Each is an origin and the start of a folded path, which an id follows. */
  readonly #places: Set<string>;

  constructor(places: Iterable<string> = []) {
    this.#places = new Set(places);
  }

  get places(): string[] {
    return [...this.#places];
  }

  fold({ method, origin = '', path }: CalledPath): string {
    const segments = path.split('/');
    let folded = segments[0] ?? '';
    for (const [index, segment] of segments.entries()) {
      if (index === 0) continue;
      folded += '/';
      const [parent = '', next = ''] = [segments[index - 1], segments[index + 1]];
      const isId =
        hasIdShape(segment) || (this.#places.has(origin + folded) && joinsIds(segment, parent, next, method));
      folded += isId ? ID : segment;
    }
    return folded;
  }

  /** Compares the calls with each other. What it learns is never taken back, so folded rows do not split again. */
  learn(calls: readonly CalledPath[]): void {
    const parents = parentsOfSegments(calls);
    for (let depth = 1; depth <= DEEPEST; depth++) {
      const places = this.#placesAt(depth, calls, parents);
      if (places.length === 0) continue;
      for (const place of places) this.#places.add(place);
      // What was known below one of these ids holds below all of them.
      for (const place of this.places) {
        const [, origin = '', path = ''] = /^(.*?\/\/[^/]*)?(.*)$/s.exec(place) ?? [];
        this.#places.add(origin + this.fold({ origin, path }));
      }
    }
  }

  #placesAt(depth: number, calls: readonly CalledPath[], parents: Map<string, Set<string>>): string[] {
    const groups = new Map<string, { place: string; weights: Map<string, number> }>();
    for (const call of calls) {
      if (call.path.split('/').length <= depth) continue;
      const segments = this.fold(call).split('/');
      const [parent = '', segment = '', next = ''] = segments.slice(depth - 1);
      if (!mayBeId(segment, parent, next)) continue;
      const place = `${call.origin ?? ''}${segments.slice(0, depth).join('/')}/`;
      const key = `${call.method} ${place} ${next}`;
      const group = groups.get(key) ?? { place, weights: new Map<string, number>() };
      groups.set(key, group);
      const weight = weigh(segment, parent, next, call.method);
      // An id comes up again on other routes, as in `/readme/left-pad` and `/stars/left-pad`.
      const recurs = weight > 0 && (parents.get(segment)?.size ?? 0) > 1;
      group.weights.set(segment, Math.min(weight + Number(recurs), PROOF / 2));
    }
    return [...groups.values()]
      .filter(({ weights }) => [...weights.values()].reduce((sum, weight) => sum + weight) >= PROOF)
      .map(({ place }) => place);
  }
}

/** The path with `:id` for each segment that looks like one by itself. */
export function foldIds(path: string): string {
  return new IdFolder().fold({ path });
}

/** Whether the pattern is the path, or the path with parameters in place of ids. */
export function coversPath(pattern: string, path: string): boolean {
  const [wanted, segments] = [pattern.split('/'), path.split('/')];
  const fits = (segment: string, index: number): boolean =>
    wanted[index] === segment ||
    (/^:\w+$/.test(wanted[index] ?? '') &&
      (segment.startsWith(':') || mayBeId(segment, segments[index - 1], segments[index + 1])));
  return wanted.length === segments.length && segments.every(fits);
}

/** A project can be called `admin`, as in `/projects/admin/members`, but `/projects/admin` is taken for a route. */
function mayBeId(segment: string, parent = '', next = ''): boolean {
  // A pattern already, or more than an id, as `7:cancel` and `Orders(7)` are.
  if (/^$|^:|[*(]|:[a-z]+$/i.test(segment)) return false;
  return !isRouteWord(segment) || (isCollection(parent) && isCollection(next));
}

/** Where ids have been found, routes can stand too. A name that ends in s is no evidence, but is taken for an id. */
function joinsIds(segment: string, parent: string, next: string, method: string | undefined): boolean {
  return (
    mayBeId(segment, parent, next) &&
    (weigh(segment, parent, next, method) > 0 || (isCollection(parent) && isCollection(segment)))
  );
}

function parentsOfSegments(calls: readonly CalledPath[]): Map<string, Set<string>> {
  const parents = new Map<string, Set<string>>();
  for (const { path } of calls) {
    const segments = path.split('/', DEEPEST + 1);
    for (const [index, segment] of segments.entries())
      parents.set(segment, (parents.get(segment) ?? new Set<string>()).add(segments[index - 1] ?? ''));
  }
  return parents;
}

/** How much it says that calls differ in this segment alone. Routes differ like that too, so words say less. */
function weigh(segment: string, parent: string, next: string, method: string | undefined): number {
  const isBelowRoutes = isRouteWord(parent) || parent === ID || hasIdShape(parent);
  if (!isWords(segment)) return isBelowRoutes ? 2 : 3;
  // A file, or a verb such as `POST /orders/checkout`.
  if (!next && (/\.[a-z]+$/.test(segment) || method === 'POST')) return 0;
  if (isCollection(segment)) return isCollection(parent) && next ? 3 : 0;
  const isSlug = /[-_]/.test(segment);
  if (isBelowRoutes) return isSlug && isCollection(next) ? 2 : 0;
  if (isCollection(parent) || isCollection(next)) return 3;
  return isSlug || !isRouteWord(next) ? 2 : 1;
}
