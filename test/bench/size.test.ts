import { expect, test } from 'vitest';
import { panelFirstLoad } from '../support/chunks.ts';
import { report } from './measure.ts';

test('the panel’s first load', () => {
  expect(panelFirstLoad()).toBeGreaterThan(0);
  report('gzipped script of the panel’s first load', panelFirstLoad() / 1000, 100, 1, 'kB');
});
