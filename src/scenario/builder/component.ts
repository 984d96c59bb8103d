import type { Selector } from '../command-schema.ts';
import type { Ref, WithRefs } from '../references.ts';
import type { CommandData } from '../scenario.ts';

/**
 * An app declares its components by adding to this, and the builder then checks every name and argument:
 *
 *     declare module 'faultline/scenario' {
 *       interface Components {
 *         TodoItem: { selector: { id: number }; methods: { toggle(): void }; signals: { task: { state: string } } };
 *       }
 *     }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps fill it in
export interface Components {}

/** Until an app declares a component, any name goes. */
type Known = keyof Components extends never
  ? Record<
      string,
      {
        selector: Selector;
        methods: Record<string, (...args: unknown[]) => unknown>;
        signals: Record<string, Selector>;
      }
    >
  : Components;

type Part<Name extends keyof Known, Key extends string> =
  Known[Name] extends Record<Key, infer Value> ? Value : Record<never, never>;
type Filter<Fields> = keyof Fields extends never
  ? Record<string, never>
  : { [Key in keyof Fields]?: Fields[Key] | Ref };
type Arguments<Method> = Method extends (...args: infer Args) => unknown
  ? { [Index in keyof Args]: WithRefs<Args[Index]> }
  : never;

export interface ComponentCommands<Methods, Signals> {
  /** Calls the method and waits for it to return. */
  call<Method extends keyof Methods & string>(
    method: Method,
    ...args: Arguments<Methods[Method]>
  ): CommandData;
  /** Calls the method and goes on, as one must when its request is held. */
  start<Method extends keyof Methods & string>(
    method: Method,
    ...args: Arguments<Methods[Method]>
  ): CommandData;
  /** Waits for the signal. */
  signals<Name extends keyof Signals & string>(name: Name, selector?: Filter<Signals[Name]>): CommandData;
}

export function component<Name extends keyof Known & string>(
  name: Name,
  where?: Filter<Part<Name, 'selector'>>,
): ComponentCommands<Part<Name, 'methods'>, Part<Name, 'signals'>> {
  const target = { component: name, where: where as Selector | undefined };
  return {
    call: (method, ...args) => ({ type: 'call', ...target, method, args }),
    start: (method, ...args) => ({ type: 'call', ...target, method, args, await: false }),
    signals: (signal, selector) => ({
      type: 'waitForSignal',
      ...target,
      name: signal,
      selector: selector as Selector | undefined,
    }),
  };
}
