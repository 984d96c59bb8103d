// What a path's segment looks like by itself. Nothing here is sure, which is why `IdFolder` weighs siblings.

const ID_SHAPES = [
  /^\d+$/,
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  /^(?=.*\d)[\da-f]{8,}$/i,
  // ULIDs, nanoids and the like: long, with digits among letters, unlike a slug such as oauth2-callback.
  /^(?=(?:.*\d[a-z]){2})[\w-]{12,}$/i,
];

const VERBS = `add approve archive batch bulk by cancel check checkout confirm count create delete download edit export
  fetch find forgot get import invite list load log login logout lookup mark query refresh register remove reset save
  search send set sign signin signout signup submit suggest sync update upload validate verify`;

const NOUNS = `2fa account actions active activity admin all analytics api app archived auth autocomplete billing charts
  config current daily dashboard data default featured feed functions general graphql health history i18n index info
  internal latest me meta metadata metrics mine monthly new oauth2 options overview pending popular preferences private
  profile public recent reports rest s3 schema security self session settings stats status summary top total trending
  unread weekly yearly`;

const ROUTE_VERBS = new Set(VERBS.split(/\s+/));
const ROUTE_NOUNS = new Set(NOUNS.split(/\s+/));

export function hasIdShape(segment: string): boolean {
  return ID_SHAPES.some((shape) => shape.test(segment));
}

/** Whether APIs commonly give a route this name, as with `me`, `v2` or `sign-in`. */
export function isRouteWord(segment: string): boolean {
  const words = wordsOf(segment).map((word) => word.toLowerCase());
  return (
    /^(v\d[\w.]*|\W*)$/.test(segment) ||
    (ROUTE_VERBS.has(words[0] ?? '') && /^[a-z._-]*$/i.test(segment)) ||
    words.every((word) => ROUTE_NOUNS.has(word) || ROUTE_VERBS.has(word))
  );
}

/** Whether it is made of words alone, as the name of a route or a file would be. */
export function isWords(segment: string): boolean {
  return wordsOf(segment).every((word) => /^([a-z]*|[A-Z][a-z]{2,}|By|Id|In|Of|Up)$/.test(word));
}

/** Whether it reads as a plural, like `projects`. */
export function isCollection(segment: string): boolean {
  return /^[a-z][a-z_-]*[^sui\W]s$|^people$/i.test(segment) && !isRouteWord(segment);
}

function wordsOf(segment: string): string[] {
  return segment.split(/[-_.]|(?<=[a-z])(?=[A-Z])/);
}
