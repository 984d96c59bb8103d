import type { Conditions } from '../../../rules/conditions.ts';
import type { RunLayer } from '../../../runtime/run-layer.ts';
import { type Activity, IDLE } from './activity.ts';
import { commitNavigation, type TabLocation } from './tab-location.ts';

/** All that decides how Chrome is set up for a tab, besides the saved rules. It is replaced, never edited. */
export interface TabState {
  choices: TabChoices;
  location: TabLocation;
  activity: Activity;
  /** What a scenario's or a sweep's run has put in place, until it has been undone. */
  run?: ActiveRun;
  /** How many open panels want the list. */
  panels: number;
  /** The user pressed Cancel on Chrome's debugging banner. */
  debuggingCanceled: boolean;
}

/** What the user chose for a tab. */
export interface TabChoices {
  armedSite?: string;
  conditions: Conditions;
  keepsLog: boolean;
  /** The armed site has a service worker, whose requests only the debugger reaches. */
  sawServiceWorker: boolean;
}

export interface ActiveRun extends RunLayer {
  /** The site that the run is for, wherever it has led. */
  site: string;
  /** The origins that it may touch. More can be allowed while it plays. */
  consent: { readonly origins: string[] };
}

export function initialState(url: string | undefined): TabState {
  return {
    choices: { conditions: {}, keepsLog: false, sawServiceWorker: false },
    location: commitNavigation(url),
    activity: IDLE,
    panels: 0,
    debuggingCanceled: false,
  };
}

/** The state's changes for a choice of the user's. Arming a site also takes back a cancel of the banner. */
export function withChoices({ choices }: TabState, changes: Partial<TabChoices>): Partial<TabState> {
  const movesSite = 'armedSite' in changes && changes.armedSite !== choices.armedSite;
  return {
    choices: { ...choices, ...(movesSite && { sawServiceWorker: false }), ...changes },
    ...(changes.armedSite && { debuggingCanceled: false }),
  };
}

/** The tab is armed for another site than the one that it is on. */
export function isAsleep({ choices: { armedSite }, location }: TabState): boolean {
  return armedSite !== undefined && armedSite !== location.site;
}
