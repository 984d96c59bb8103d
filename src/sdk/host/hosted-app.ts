import type { AppLink } from '../../scenario/bridge/app-link.ts';
import type { ScenarioHooks } from '../scenario-hooks.ts';

/** What `startScenarios` hands to the host. */
export interface HostedApp {
  /** The page's address, if that has `?scenario=` or `?meta=true`. */
  link: string | undefined;
  /** The latest ones. */
  hooks(): ScenarioHooks;
  /** Resolves when the app has rendered, if it can tell. Its router then works no sooner. */
  mounted?: Promise<void>;
}

/** The app, once a link is connected to it. */
export interface LinkedApp extends HostedApp {
  app: AppLink;
  takenOver: AbortSignal;
  /** Resolves `startScenarios`. */
  letRender(): void;
}
