import {
  getCurrentInstance,
  type MaybeRefOrGetter,
  nextTick,
  onActivated,
  onBeforeUnmount,
  onDeactivated,
  onMounted,
  toValue,
  watch,
} from 'vue';
import {
  createHandle,
  type Handle,
  type Methods,
  mapMethods,
  newId,
  registerInstance,
  type Selector,
} from './register.ts';

export interface ComponentOptions {
  /** Tells this instance from others of the same name. Give a getter or a ref if it can change. */
  selector?: MaybeRefOrGetter<Selector | undefined>;
}

/** Registers the component while it is mounted, but not while `<KeepAlive>` has put it away. Call it in `setup`. */
export function useScenarioComponent<Own extends Methods>(
  name: string,
  methods: Own,
  { selector }: ComponentOptions = {},
): Handle<Own> {
  if (!getCurrentInstance())
    throw new Error(
      'Call useScenarioComponent in a component’s setup. Elsewhere, use register from faultline/app',
    );
  const instance = newId();
  // A call returns only once what it set has rendered, so that the next one sees fresh props.
  const callable = mapMethods(methods, async (method, args) => {
    const result = await methods[method]?.(...args);
    await nextTick();
    return result;
  });
  let unregister: (() => void) | undefined;
  const enter = (): void => {
    unregister ??= registerInstance({ name, where: toValue(selector), methods: callable, instance });
  };
  const leave = (): void => {
    unregister?.();
    unregister = undefined;
  };
  const reenter = (): void => {
    if (!unregister) return;
    leave();
    enter();
  };

  onMounted(enter);
  onActivated(enter);
  onDeactivated(leave);
  onBeforeUnmount(leave);
  watch(() => JSON.stringify(toValue(selector)), reenter, { flush: 'post' });
  return createHandle(() => ({ name, where: toValue(selector), methods }));
}
