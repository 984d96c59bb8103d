import { emit, type Methods, noteCall, register, type Selector } from './register.ts';
import { sharedState } from './shared-state.ts';

interface ClassComponent {
  componentDidMount?(): void;
  componentDidUpdate?(...args: never[]): void;
  componentWillUnmount?(): void;
  forceUpdate?(callback: () => void): void;
}

interface Identity {
  name: string;
  selector?(instance: never): Selector;
  methods?: readonly string[];
}

type MethodName<Instance> = {
  [Key in keyof Instance & string]: Instance[Key] extends (...args: never[]) => unknown ? Key : never;
}[keyof Instance & string];

interface ComponentOptions<Instance> {
  selector?(instance: Instance): Selector;
  /** Those that scenarios may call, for a project without decorators. Arrow functions in fields count too. */
  methods?: readonly MethodName<Instance>[];
}

type Method = (this: object, ...args: never[]) => unknown;

/** Works as a standard decorator and under `experimentalDecorators`. */
interface MethodDecorator {
  <Own extends (...args: never[]) => unknown>(
    method: Own,
    context: { kind: 'method'; name: string | symbol },
  ): Own;
  (prototype: object, key: string, descriptor: PropertyDescriptor): PropertyDescriptor;
}

const IDENTITY = /* @__PURE__ */ Symbol.for('faultline.identity');
const listedNames = /* @__PURE__ */ sharedState('method-names', new WeakMap<object, string>());
const mounted = /* @__PURE__ */ sharedState(
  'mounted',
  new WeakMap<object, { key: string; unregister(): void }>(),
);

function identityOf(instance: object): Identity {
  const identity: Identity | undefined = Reflect.get(instance, IDENTITY);
  if (!identity) throw new Error('This class needs @scenarioComponent(name)');
  return identity;
}

function identify(instance: object): [name: string, where: Selector | undefined] {
  const identity = identityOf(instance);
  return [identity.name, identity.selector?.(instance as never)];
}

function listedMethods(instance: ClassComponent): Methods {
  const methods: Methods = {};
  const list = (name: string, key: string): void => {
    methods[name] ??= async (...args) => {
      const method: unknown = Reflect.get(instance, key);
      if (typeof method !== 'function')
        throw new Error(`"${key}" is listed, but the class has no such method`);
      const result = await method.apply(instance, args);
      // The next call must see the state that this one set. An unmounted component never renders again.
      if (mounted.has(instance)) await new Promise<void>((resolve) => waitForRender(instance, resolve));
      return result;
    };
  };
  for (const key of identityOf(instance).methods ?? []) list(key, key);
  for (let owner = Object.getPrototypeOf(instance); owner; owner = Object.getPrototypeOf(owner)) {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      const name = listedNames.get(value);
      if (name) list(name, key);
    }
  }
  return methods;
}

const waiting = new WeakMap<object, (() => void)[]>();

function waitForRender(instance: ClassComponent, resolve: () => void): void {
  waiting.set(instance, [...(waiting.get(instance) ?? []), resolve]);
  if (instance.forceUpdate) instance.forceUpdate(resolve);
  else resolve();
}

function mount(instance: object): void {
  const [name, selector] = identify(instance);
  const key = JSON.stringify(selector ?? {});
  if (mounted.get(instance)?.key === key) return;
  mounted.get(instance)?.unregister();
  mounted.set(instance, { key, ...register(name, listedMethods(instance), { selector }) });
}

function unmount(instance: object): void {
  mounted.get(instance)?.unregister();
  mounted.delete(instance);
  // StrictMode mounts again at once, and the render is then still to come.
  queueMicrotask(() => {
    if (!mounted.has(instance)) for (const resolve of waiting.get(instance) ?? []) resolve();
  });
}

/** Registers each instance of a class component while it is mounted. It is a decorator, and also a plain call. */
export function scenarioComponent<Instance extends object>(
  name: string,
  options?: ComponentOptions<Instance>,
): (component: { prototype: Instance }, context?: unknown) => void {
  return ({ prototype }) => {
    const before = (hook: keyof ClassComponent, first: (instance: object) => void): object => {
      const own: Method | undefined = Reflect.get(prototype, hook) as Method | undefined;
      return {
        [hook](this: object, ...args: never[]) {
          first(this);
          own?.apply(this, args);
        },
      };
    };
    const identity = { [IDENTITY]: { name, ...options } };
    Object.assign(
      prototype,
      identity,
      before('componentDidMount', mount),
      before('componentDidUpdate', mount),
      before('componentWillUnmount', unmount),
    );
  };
}

/** Lets scenarios call the method. Give a name if the build shortens property names. */
export function scenarioMethod(name?: string): MethodDecorator {
  const wrap = (method: Method, key: string): Method => {
    const wrapped: Method = function (...args) {
      noteCall(...identify(this), name ?? key, args);
      return method.apply(this, args);
    };
    listedNames.set(wrapped, name ?? key);
    return wrapped;
  };
  return ((target: Method, context: string | { name: string }, descriptor?: PropertyDescriptor) =>
    typeof context === 'string'
      ? { ...descriptor, value: wrap(descriptor?.value, context) }
      : wrap(target, context.name)) as MethodDecorator;
}

export function emitSignal(instance: object, name: string, selector?: Selector, payload?: unknown): void {
  emit(...identify(instance), name, selector, payload);
}
