/**
 * State that all copies of the SDK in a page have in common, as when one module imports it and another requires it.
 * A release that changes the shape of some state must give it a new name.
 */
export function sharedState<State>(name: string, initial: State): State {
  const key = Symbol.for(`faultline.${name}`);
  const page = globalThis as { [key: symbol]: State | undefined };
  page[key] ??= initial;
  return page[key];
}
