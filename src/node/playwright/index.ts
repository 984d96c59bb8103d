import { test as base, type TestType } from '@playwright/test';
import { InputError } from '../../base/errors.ts';
import { NodeHost } from '../node-host.ts';
import { FaultlineFixture } from './fixture.ts';

export { expect } from '@playwright/test';
export type { HeldOptions, HeldRequest, TrafficEntry, WaitOptions } from '../attach-types.ts';
export type { FaultlineFixture } from './fixture.ts';
export type { PlayOptions, ReplayOptions } from './fixture-types.ts';

export interface FaultlineFixtures {
  /** Faultline on the test's `page`, and on the popups that it opens. */
  faultline: FaultlineFixture;
}

type WithFixtures<Test> =
  Test extends TestType<infer OfTest, infer OfWorker>
    ? TestType<OfTest & FaultlineFixtures, OfWorker>
    : never;

/** Playwright Test's own `test`, with a `faultline` fixture. */
export const test: WithFixtures<typeof base> = base.extend<FaultlineFixtures & { _faultlineBrowser: string }>(
  {
    // A fixture of its own, so that it fails before `page` starts a browser that is of no use.
    _faultlineBrowser: [
      async ({ browserName }, use) => {
        if (browserName !== 'chromium')
          throw new InputError(
            `The faultline fixture needs Chromium, Chrome or Edge, and this test runs in ${browserName}. Skip it there with test.skip(({ browserName }) => browserName !== 'chromium')`,
          );
        await use(browserName);
      },
      { box: true },
    ],

    faultline: async ({ _faultlineBrowser, page, baseURL, locale, timezoneId }, use, testInfo) => {
      const host = await NodeHost.attach(page, true, { popups: true });
      const fixture = await FaultlineFixture.start(host, { page, baseURL, locale, timezoneId, testInfo });
      await use(fixture);
      await fixture.finish();
    },
  },
);
