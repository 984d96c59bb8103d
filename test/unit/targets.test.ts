import { expect, test, vi } from 'vitest';
import { NO_SETTINGS } from '../../src/network/cdp/target-settings.ts';
import { Targets } from '../../src/network/cdp/targets.ts';

test('work that never ends delays one change of settings, and not each one after it', async ({
  onTestFinished,
}) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const targets = new Targets({ send: async () => ({}) }, {});
  const applied = [];
  const apply = (name) => void targets.apply(NO_SETTINGS).then(() => applied.push(name));
  targets.track(new Promise(() => {}));

  apply('first');
  await vi.advanceTimersByTimeAsync(1000);
  expect(applied).toEqual([]);
  await vi.advanceTimersByTimeAsync(1000);
  apply('second');
  await vi.advanceTimersByTimeAsync(0);
  expect(applied).toEqual(['first', 'second']);
});
