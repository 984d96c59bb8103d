/**
 * Gives each error of `work` the stack of the call that started it. A wait fails in a timer, whose own stack says
 * nothing, and a test runner shows the source of a stack's first line.
 */
export function withCallerStack<Args extends unknown[], Result>(
  work: (...args: Args) => Result,
): (...args: Args) => Result {
  return function call(this: unknown, ...args: Args): Result {
    const site: { stack?: string } = {};
    Error.captureStackTrace(site, call);
    const rethrow = (error: unknown): never => {
      if (error instanceof Error)
        error.stack = `${error.name}: ${error.message}${site.stack?.replace(/^.*/, '') ?? ''}`;
      throw error;
    };
    try {
      const result = work.apply(this, args);
      return result instanceof Promise ? (result.catch(rethrow) as Result) : result;
    } catch (error) {
      return rethrow(error);
    }
  };
}

/** The same for each method of an object or a prototype. */
export function withCallerStacks<Methods extends object>(methods: Methods): Methods {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(methods)))
    if (name !== 'constructor' && typeof value === 'function')
      Object.defineProperty(methods, name, { value: withCallerStack(value) });
  return methods;
}
