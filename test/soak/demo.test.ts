import fc from 'fast-check';
import { expect } from 'vitest';
import { click, fill, press, waitForElement } from '../../src/scenario/index.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { DEMO_STEPS, jumpThrough, sweepDemo } from '../support/demo-steps.ts';
import { test } from '../support/fixtures.ts';

test('100 jumps in a row from the panel give 100 right screens', ({ tab, demo }) =>
  jumpThrough(tab, demo, fc.sample(fc.constantFrom(...DEMO_STEPS), 100)));

test('the demo sweeps with no flaw under every fault', async ({ cli, demo }) => {
  const results = await sweepDemo(cli, demo, '--scenario', 'todos/first-todo');
  // A body that is only odd may leave the page as it was, and the fixture's call has no screen of its own.
  const mayGoUnseen = /(null-fields|empty-arrays|\/api\/fixtures\/\S+ \S+) unchanged$/;
  expect(results.filter((line) => !line.endsWith(' changed') && !mayGoUnseen.test(line))).toEqual([]);
  expect(results).toHaveLength(22);
});

test('each of the demo’s scenarios passes in the command', async ({ cli, demo }) => {
  const { code, stdout } = await cli.launch('run', '--base-url', demo.url, '--workers', '2').done;
  expect([code, stdout]).toEqual([0, expect.stringContaining('8 passed, 0 failed')]);
});

test.for([...new Set(DEMO_STEPS.map(({ scenario }) => scenario))])(
  '%s sweeps with no flaw under the faults of order and timing',
  async (name, { cli, demo }) => {
    expect(
      (await sweepDemo(cli, demo, '--scenario', name, '--faults', 'offline,reorder,double-submit,cut'))
        .length,
    ).toBeGreaterThan(0);
  },
);

test('a visit to the demo by mouse and keyboard sweeps with no flaw under all faults', async ({
  cli,
  demo,
}) => {
  const visit = [
    ...[
      OPEN,
      click('aria/Sign in'),
      fill('aria/New todo', 'Buy milk'),
      ...press('Enter'),
      waitForElement('text/Buy milk'),
    ],
    ...[
      click('li input'),
      click('li:nth-child(2) input'),
      click('aria/Delete Buy milk'),
      click('text/Plan my day'),
    ],
  ];
  const results = await sweepDemo(
    cli,
    demo,
    cli.write('visit.json', scenarioOf('visit', visit)),
    '--faults',
    'all',
  );
  expect(results).toEqual(
    expect.arrayContaining([
      'POST /api/plan cut changed',
      'POST /api/todos double-submit unchanged',
      'PUT /api/todos/:id reorder unchanged',
    ]),
  );
});
