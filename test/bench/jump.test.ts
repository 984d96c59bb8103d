import { chromium } from '@playwright/test';
import { expect } from 'vitest';
import { readDemoScreen } from '../support/demo-steps.ts';
import { test } from '../support/fixtures.ts';
import { alternate, report } from './measure.ts';

test('a jump to the last step of todos/save-error', async ({ tab, panel, demo, onTestFinished }) => {
  await tab.page.goto(demo.url);
  await panel.click('Scenarios');
  const step = await panel.find('error', { within: '[aria-label="todos/save-error"]' });
  const jump = async ({ loadsPage }) => {
    // A page that no jump has loaded is loaded anew, whatever hooks the app has.
    if (loadsPage) await tab.page.reload();
    await tab.page.evaluate('window.isSamePage = true');
    const ms = await step.evaluate(
      (button) =>
        new Promise((resolve) => {
          const started = performance.now();
          const observer = new MutationObserver(
            () =>
              document.querySelector('.run[aria-busy=false]') &&
              resolve(observer.disconnect() ?? performance.now() - started),
          );
          button.click();
          observer.observe(document.body, { subtree: true, attributeFilter: ['aria-busy'] });
        }),
    );
    expect((await readDemoScreen(tab.page)).problem).toContain('503');
    expect(await tab.page.evaluate('!window.isSamePage')).toBe(loadsPage);
    return ms;
  };

  const playwright = await chromium.launch({
    executablePath: process.env.CHROME_PATH,
    chromiumSandbox: process.getuid?.() !== 0,
  });
  onTestFinished(() => playwright.close());
  const page = await playwright.newPage();
  const script = async () => {
    const started = performance.now();
    await page.unrouteAll();
    await page.context().clearCookies();
    await page.goto(demo.url);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.route('**/api/todos/3', (route) => route.fulfill({ status: 503 }));
    await page.getByRole('checkbox', { name: 'Hold a save' }).click();
    await page.getByText('Not saved').waitFor();
    return performance.now() - started;
  };
  const [loading, first] = await alternate([() => jump({ loadsPage: true }), script], 11);
  report('a jump that loads the page, against a Playwright script', loading, first, 0.5);
  const [restarting, second] = await alternate([() => jump({ loadsPage: false }), script], 15);
  report('a jump that restarts the app, against a Playwright script', restarting, second, 0.5);
});
