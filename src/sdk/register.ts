import type { HostMessage } from '../scenario/bridge/wire.ts';
import { answer, listen, tell } from './channel.ts';
import { sharedState } from './shared-state.ts';

/** Flat, so that it can be filtered on. */
export type Selector = Record<string, string | number | boolean | null>;
export type Methods = Record<string, (...args: never[]) => unknown>;

export interface RegisterOptions {
  /** Tells this instance from others of the same name. */
  selector?: Selector;
}

export interface Registration<Own extends Methods = Methods> {
  /** Works before mounting and after unmounting too. */
  emit(name: string, selector?: Selector, payload?: unknown): void;
  unregister(): void;
  /** The same methods. Call them through here, and a recording has the call instead of the click. */
  methods: Own;
}

/** What a hook gives, which unregisters by itself. */
export type Handle<Own extends Methods> = Omit<Registration<Own>, 'unregister'>;

interface Component<Own extends Methods = Methods> {
  name: string;
  where?: Selector;
  methods: Own;
  /** Stays while the component keeps its state. A hot update may run its effects, and so register it, again. */
  instance?: string;
}

const registered = /* @__PURE__ */ sharedState('components', new Map<string, Component>());
/** The first copy of the SDK answers for all, or a method would run once for each. */
const onHostMessage = /* @__PURE__ */ sharedState('component-listener', answerHost);
/** Keeps each copy's ids apart. */
const PREFIX = Math.random().toString(36);
let serial = 0;

function announce(id: string): void {
  const component = registered.get(id);
  if (component) tell({ kind: 'register', id, ...component, methods: Object.keys(component.methods) });
}

function answerHost(message: HostMessage): void {
  if (message.kind === 'listen') for (const id of registered.keys()) announce(id);
  if (message.kind !== 'call') return;
  const methods = registered.get(message.id)?.methods;
  if (!methods) return;
  void answer(message.serial, () => {
    if (!Object.keys(methods).includes(message.method)) throw new Error('That method is not listed');
    return methods[message.method]?.(...(message.args as never[]));
  });
}

export function emit(
  component: string,
  where: Selector | undefined,
  name: string,
  selector?: Selector,
  payload?: unknown,
): void {
  const signal = { kind: 'signal', component, where, name, selector };
  listen(onHostMessage);
  tell({ ...signal, payload }, (reason) => ({ ...signal, payload: reason }));
}

/** Tells a recording that the app has called one of a component's methods. */
export function noteCall(
  component: string,
  where: Selector | undefined,
  method: string,
  args: unknown[],
): void {
  // An event or a function cannot be replayed, so for such a call the click stays.
  const isData = (arg: unknown): boolean =>
    Object(arg) !== arg || Array.isArray(arg) || Object.getPrototypeOf(arg) === Object.prototype;
  if (args.every(isData)) tell({ kind: 'invoked', component, where, method, args });
}

export function mapMethods<Own extends Methods>(
  methods: Own,
  call: (method: string, args: never[]) => unknown,
): Own {
  return Object.fromEntries(
    Object.keys(methods).map((method) => [method, (...args: never[]) => call(method, args)]),
  ) as Own;
}

export function newId(): string {
  return PREFIX + serial++;
}

/** Gives the function that undoes it. */
export function registerInstance(component: Component): () => void {
  const id = newId();
  listen(onHostMessage);
  registered.set(id, component);
  announce(id);
  return () => {
    if (registered.delete(id)) tell({ kind: 'unregister', id });
  };
}

/** It acts for the component as that is at the time of each call. */
export function createHandle<Own extends Methods>(current: () => Component<Own>): Handle<Own> {
  return {
    emit(...signal) {
      const { name, where } = current();
      emit(name, where, ...signal);
    },
    methods: mapMethods(current().methods, (method, args) => {
      const { name, where, methods } = current();
      noteCall(name, where, method, args);
      return methods[method]?.(...args);
    }),
  };
}

/** Lets scenarios call these methods, and no others. */
export function register<Own extends Methods>(
  name: string,
  methods: Own,
  { selector: where }: RegisterOptions = {},
): Registration<Own> {
  const component = { name, where, methods };
  return { unregister: registerInstance(component), ...createHandle(() => component) };
}
