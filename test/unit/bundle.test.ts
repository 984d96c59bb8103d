import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { panelFirstLoad, reachableFrom, SCRIPTS } from '../support/chunks.ts';

test('the panel’s first load is under 100 KB of gzipped script', () => {
  expect(panelFirstLoad()).toBeGreaterThan(20_000);
  expect(panelFirstLoad()).toBeLessThan(100_000);
});

test('the extension has no dead chunk', () => {
  const views = reachableFrom(['devtools/index.html', 'devtools/panel.html', 'popup/index.html'], true);
  // A service worker cannot import lazily, so whatever it would is dead.
  const worker = reachableFrom(['manifest.json'], false);
  expect(SCRIPTS.filter((script) => !views.includes(script) && !worker.includes(script))).toEqual([]);
});

test('the extension uses each permission that it asks for, and opens nothing to pages', () => {
  const { permissions, web_accessible_resources: exposed = [] } = JSON.parse(
    readFileSync('dist/extension/manifest.json'),
  );
  const code = reachableFrom(['manifest.json'], false)
    .map((file) => readFileSync(`dist/extension/${file}`, 'utf8'))
    .join();
  expect([
    // That one has no API.
    permissions.filter(
      (name) => name !== 'unlimitedStorage' && !new RegExp(`(chrome|default)\\.${name}\\b`).test(code),
    ),
    exposed,
  ]).toEqual([[], []]);
});
