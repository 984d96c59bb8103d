import fc from 'fast-check';
import { expect } from 'vitest';
import scenarios from '../../demo/scenarios/all.ts';
import { expectAccessible } from '../support/accessibility.ts';
import { openLink } from '../support/apps.ts';
import { DEMO_STEPS, jumpThrough, readDemoScreen } from '../support/demo-steps.ts';
import { test } from '../support/fixtures.ts';

test('the table of screens covers every step', () => {
  expect(DEMO_STEPS.map(({ address }) => address)).toEqual(
    scenarios.flatMap(({ name, steps }) => steps.map((step) => `${name}.${step.name}`)),
  );
});

test('jumps from the panel to every step, in any order, give the right screens', ({ tab, demo }) =>
  jumpThrough(tab, demo, fc.sample(fc.shuffledSubarray(DEMO_STEPS, { minLength: DEMO_STEPS.length }), 1)[0]));

// The overview below opens every step by its link.
test('a step opens by its link, with nothing installed, and again after a reload', async ({ page, demo }) => {
  for (const { address, screen } of DEMO_STEPS.slice(-3)) {
    expect(await openLink(page, `${demo.url}/?scenario=${address}`)).toBe('ready');
    expect(await readDemoScreen(page), address).toEqual(screen);
  }
  await page.reload();
  await page.waitForSelector('html[data-faultline=ready]');
  expect(await readDemoScreen(page)).toEqual(DEMO_STEPS.at(-1).screen);

  await page.goto(`${demo.url}/?scenario=auth/<b>nope`);
  await page.waitForSelector('>>> aside.failed');
  expect(await page.$eval('>>> aside p', (line) => line.textContent)).toContain(
    'There is no scenario step "auth/<b>nope"',
  );
  expect(await page.$$eval('>>> aside li', (all) => all.map((item) => item.textContent))).toEqual(
    DEMO_STEPS.map(({ address }) => address),
  );
});

test('the overview starts frames as they come into view, and they do not affect each other', async ({
  page,
  demo,
}) => {
  await page.setViewport({ width: 1100, height: 640 });
  await page.goto(`${demo.url}/?meta=true`);
  const count = (selector) => page.$$eval(`>>> ${selector}`, (all) => all.length);
  await expect.poll(() => count('li.ready')).toBeGreaterThanOrEqual(3);
  expect(await count('li.waiting')).toBeGreaterThan(9);
  await expectAccessible(page);

  await page.setViewport({ width: 1100, height: 5000 });
  let mostAtOnce = 0;
  const ready = async () => {
    mostAtOnce = Math.max(mostAtOnce, await count('li.playing'));
    return count('li.ready');
  };
  await expect.poll(ready).toBe(DEMO_STEPS.length);
  expect(mostAtOnce).toBe(3);
  if (process.env.SCREENSHOTS)
    await page.screenshot({
      path: `${process.env.SCREENSHOTS}/overview.png`,
      clip: { x: 0, y: 0, width: 1100, height: 1250 },
    });

  const frames = await Promise.all((await page.$$('>>> iframe')).map((frame) => frame.contentFrame()));
  expect(await Promise.all(frames.map(readDemoScreen))).toEqual(DEMO_STEPS.map(({ screen }) => screen));
  await frames[0].evaluate(() => localStorage.setItem('mine', '1'));
  expect(
    await Promise.all(frames.slice(0, 2).map((frame) => frame.evaluate(() => localStorage.getItem('mine')))),
  ).toEqual(['1', null]);

  const isNarrow = () => frames[0].evaluate(() => matchMedia('(width = 390px)').matches);
  expect(await isNarrow()).toBe(true);
  await page.click('>>> button[name=desktop]');
  await expect.poll(isNarrow).toBe(false);
});

test('the overview narrows to a scenario, and each card links to its step', async ({ page, demo }) => {
  await page.goto(`${demo.url}/?meta=true&scenario=todos/list`);
  await page.waitForSelector('>>> li');
  expect(await page.$$eval('>>> li > a', (links) => links.map(({ search }) => search))).toEqual([
    '?scenario=todos/list.loading',
    '?scenario=todos/list.loaded',
  ]);
});
