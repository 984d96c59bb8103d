import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { findBrowser, usualPlaces } from '../../src/node/find-browser.ts';
import { scratchFolder } from '../support/chrome.ts';

test('CHROME_PATH comes before PATH, and a wrong one is an error', async ({ onTestFinished }) => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [onPath, chosen] = ['chromium', 'my-chrome'].map((name) => path.join(folder, name));
  for (const file of [onPath, chosen]) writeFileSync(file, '', { mode: 0o755 });

  expect(await findBrowser({ PATH: folder })).toBe(onPath);
  expect(await findBrowser({ PATH: folder, CHROME_PATH: chosen })).toBe(chosen);
  await expect(findBrowser({ PATH: folder, CHROME_PATH: folder })).rejects.toThrow(
    'where there is no program',
  );
});

test('the usual places cover macOS and Windows', () => {
  expect(usualPlaces('darwin', {})).toContain('/Applications/Google Chrome.app/Contents/MacOS/Google Chrome');
  expect(usualPlaces('win32', { LOCALAPPDATA: 'C:\\Local' })).toContain(
    'C:\\Local\\Google\\Chrome\\Application\\chrome.exe',
  );
});
