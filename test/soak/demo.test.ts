import fc from 'fast-check';
import { expect } from 'vitest';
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
