// All that `faultable` and a gate share. Apps bundle this file, so it imports nothing.

/** Before each call, `faultable` dispatches this event with an empty list, and each gate adds its hook to the list. */
export const FIND_HOOKS = 'faultline:function';

export const LONGEST_NAME = 200;

/** `run` calls the function. What the hook returns is what the app gets. */
export type FunctionHook = (name: string, args: unknown[], run: (args: unknown[]) => unknown) => unknown;
