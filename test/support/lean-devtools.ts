import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { IS_QUICK_RUN } from './sample.ts';

// DevTools' own panels follow each page load even when hidden, which is about a quarter of its cost. `npm test` switches
// off the work that Faultline never meets. The debugger, the network log and the attaching to workers stay as they are.

const SETTINGS = {
  // Elements, once it has been shown, goes on reading the page's tree and styles.
  'panel-selected-tab': '"heap-profiler"',
  currentDockState: '"undocked"',
};

/** DevTools would ask each new local site for its workspace settings. */
export const LEAN_DEVTOOLS_FLAGS = IS_QUICK_RUN ? ['--disable-features=DevToolsWellKnown'] : [];

/** For a profile that Chrome has yet to open. */
export function presetDevTools(profile) {
  const file = path.join(profile, 'Default', 'Preferences');
  if (!IS_QUICK_RUN || existsSync(file)) return;
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify({ devtools: { preferences: SETTINGS } }));
}

/** The Performance panel puts a script into each page, to measure it. */
export async function stopLiveMetrics(devtools) {
  if (!IS_QUICK_RUN) return;
  await devtools.evaluate(
    `import('./models/live-metrics/live-metrics.js').then(({ LiveMetrics }) => LiveMetrics.instance().disable())`,
  );
}
