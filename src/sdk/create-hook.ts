import {
  emit,
  type Methods,
  mapMethods,
  noteCall,
  type RegisterOptions,
  type Registration,
  register,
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
) => Omit<Registration<Own>, 'unregister'>;

export function createHook({ useState, useLayoutEffect }: Hooks): UseScenarioComponent {
  return (name, methods, { selector } = {}) => {
    const [renderedCalls, renderCalls] = useState(() => 0);
    const [{ latest, handle, waiting }] = useState(() => {
      const latest = { name, methods, selector, mounted: false, calls: 0 };
      const handle: Omit<Registration<typeof methods>, 'unregister'> = {
        emit: (...signal) => emit(latest.name, latest.selector, ...signal),
        methods: mapMethods(methods, (method, args) => {
          noteCall(latest.name, latest.selector, method, args);
          return latest.methods[method]?.(...args);
        }),
      };
      return { latest, handle, waiting: new Map<number, () => void>() };
    });
    const wake = (upTo: number): void => {
      for (const [call, resolve] of waiting) if (call <= upTo && waiting.delete(call)) resolve();
    };

    useLayoutEffect(() => {
      Object.assign(latest, { name, methods, selector });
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
      const { unregister } = register(name, mapMethods(methods, call), { selector });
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
