import { FIND_HOOKS, type FunctionHook, LONGEST_NAME } from '../network/functions/hook.ts';

/**
 * Gives `fn` a name, by which rules can hold, delay, fail or answer its calls. While no panel, test or link listens,
 * calling the result is the same as calling `fn`.
 */
export function faultable<Fn extends (...args: never[]) => PromiseLike<unknown>>(name: string, fn: Fn): Fn {
  if (typeof name !== 'string' || !name.trim() || name.length > LONGEST_NAME || typeof fn !== 'function')
    throw new TypeError(`faultable takes a name of 1 to ${LONGEST_NAME} characters, and then a function`);
  return new Proxy(fn, {
    apply(target, self, args) {
      const hooks: FunctionHook[] = [];
      if (typeof CustomEvent === 'function')
        globalThis.dispatchEvent?.(new CustomEvent(FIND_HOOKS, { detail: hooks }));
      const call = hooks.reduce(
        (run, hook) => (given) => hook(name.trim(), given, run),
        (given: unknown[]): unknown => Reflect.apply(target, self, given),
      );
      return call(args);
    },
  });
}
