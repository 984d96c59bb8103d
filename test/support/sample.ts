/**
 * `npm test` takes a sample of the long lists of cases, and leaves out a few slow checks of the project's tools.
 * `npm run test:all` takes them all, and so do the runs that check or save the sweep's verdicts.
 */
export const TESTS_ALL =
  process.env.TEST_MODE === 'all' || Boolean(process.env.SWEEP_RUNS || process.env.SAVE_SNAPSHOTS);

/** The browser tests of `npm test`, which spare the browser work that they do not check. */
export const IS_QUICK_RUN = process.env.TEST_PROJECT === 'browser' && !TESTS_ALL;

/** The names of the cases to run, of which `variations` wait for `npm run test:all`. */
export function sampleOf(cases, variations) {
  const unknown = variations.filter((name) => !(name in cases));
  if (unknown.length > 0) throw new Error(`No such cases: ${unknown.join('; ')}`);
  return Object.keys(cases).filter((name) => TESTS_ALL || !variations.includes(name));
}
