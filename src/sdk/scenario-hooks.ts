import type { Scenario } from '../scenario/scenario.ts';

type Scenarios = readonly Scenario[] | { default: readonly Scenario[] };
// biome-ignore lint/suspicious/noConfusingVoidType: a hook with nothing to return needs no return statement
type ResetResult = Record<string, string> | void;

export interface ScenarioHooks {
  /** A list, or a function that loads it, such as `() => import('./scenarios')`. */
  scenarios: Scenarios | (() => Scenarios | Promise<Scenarios>);
  /** Calls the app's router. It is for the `route` command, and for `navigate` in a link, which a page load would end. */
  navigate?(url: string): unknown;
  /** The app hydrates HTML from a server. A link then loads a scenario's first page, so that the HTML fits the address. */
  serverRendered?: boolean;
  /** Runs before each replay. The headers that it returns are added to the app's own API calls. */
  reset?(): ResetResult | Promise<ResetResult>;
  /** Where those calls go, besides the page's origin. */
  apiOrigins?: string[];
  /**
   * Starts the app afresh at this address, as a page load would, which spares the panel's jumps that load.
   * It returns false for an address that needs one.
   */
  restart?(url: string): unknown;
}
