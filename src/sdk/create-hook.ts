import {
  createHandle,
  type Handle,
  type Methods,
  mapMethods,
  newId,
  type RegisterOptions,
  registerInstance,
} from './register.ts';

/** The part that React and Preact have in common. */
interface Hooks {
  useState<State>(initial: () => State): [State, (next: State) => void];
  useLayoutEffect(effect: () => (() => void) | undefined, inputs?: unknown[]): void;
}

/** The result keeps its identity between renders. */
export type UseScenarioComponent = <Own extends Methods>(
  name: string,
  methods: Own,
  options?: RegisterOptions,
) => Handle<Own>;

export function createHook({ useState, useLayoutEffect }: Hooks): UseScenarioComponent {
  return (name, methods, { selector } = {}) => {
    const [renderedCalls, renderCalls] = useState(() => 0);
    const [{ latest, handle, waiting }] = useState(() => {
      const latest = { name, methods, where: selector, instance: newId(), mounted: false, calls: 0 };
      const handle = createHandle(() => latest);
      return { latest, handle, waiting: new Map<number, () => void>() };
    });
    const wake = (upTo: number): void => {
      for (const [call, resolve] of waiting) if (call <= upTo && waiting.delete(call)) resolve();
    };

    useLayoutEffect(() => {
      Object.assign(latest, { name, methods, where: selector });
      wake(renderedCalls);
      return undefined;
    });

    useLayoutEffect(() => {
      // A call returns only once what it set has rendered, so that the next one sees fresh state.
      const call = async (method: string, args: never[]): Promise<unknown> => {
        const result = await latest.methods[method]?.(...args);
        if (latest.mounted) {
          await new Promise<void>((resolve) => {
            waiting.set(++latest.calls, resolve);
            renderCalls(latest.calls);
          });
        }
        return result;
      };
      latest.mounted = true;
      const { instance } = latest;
      const unregister = registerInstance({
        name,
        where: selector,
        methods: mapMethods(methods, call),
        instance,
      });
      return () => {
        latest.mounted = false;
        unregister();
        // StrictMode mounts again at once, and the render is then still to come.
        queueMicrotask(() => latest.mounted || wake(latest.calls));
      };
    }, [name, JSON.stringify([selector, Object.keys(methods)])]);

    return handle;
  };
}
