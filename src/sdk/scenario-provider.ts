import * as React from 'react';
import type { ScenarioHooks } from './scenario-hooks.ts';
import { sharedState } from './shared-state.ts';
import { isHosted, start } from './start-scenarios.ts';

export interface ScenarioProviderProps extends Omit<ScenarioHooks, 'serverRendered'> {
  children?: React.ReactNode;
}

interface Startup {
  /** Set while the app has to wait for a link's first faults. */
  waiting?: Promise<void>;
  onMounted?(): void;
}

/** It is the page's and not the component's, since React drops the state of a first render that suspends. */
const page = /* @__PURE__ */ sharedState<{ startup?: Startup }>('provider', {});

function begin(hooks: ScenarioHooks): Startup {
  const startup: Startup = {};
  const mustWait = isHosted();
  const mounted = new Promise<void>((resolve) => {
    startup.onMounted = resolve;
  });
  const started = start(hooks, mounted);
  if (mustWait) {
    // The app must render even if the link's code does not load.
    startup.waiting = started.catch(reportError).then(() => {
      startup.waiting = undefined;
    });
  }
  return startup;
}

/** React before 18 has no such hook, and cannot pause hydration either. A bundler would refuse a named import. */
function useIsHydrating(): boolean {
  const useStore: typeof React.useSyncExternalStore | undefined = Reflect.get(React, 'useSyncExternalStore');
  return Boolean(
    useStore?.(
      subscribeToNothing,
      () => false,
      () => true,
    ),
  );
}

const subscribeToNothing = (): (() => void) => () => undefined;

/**
 * Does what `startScenarios` does, before any effect of its children can send a request. On a link they wait until the
 * first faults are armed, while the server's HTML stays on screen. Otherwise they render at once, on the server too.
 */
export function ScenarioProvider({ children, ...hooks }: ScenarioProviderProps): React.ReactElement | null {
  // An effect would come too late, since those of the children run first.
  if (typeof window !== 'undefined') page.startup ??= begin(hooks);
  const { waiting, onMounted } = page.startup ?? {};
  const isHydrating = useIsHydrating();
  const [, renderAgain] = React.useReducer((count: number) => count + 1, 0);
  React.useEffect(() => {
    start(hooks).catch(() => undefined);
    if (waiting) void waiting.then(renderAgain);
    else onMounted?.();
  });

  // A Suspense boundary of our own would change what the server sends, so this pauses the hydration above it.
  if (waiting && isHydrating) throw waiting;
  return waiting ? null : React.createElement(React.Fragment, null, children);
}
