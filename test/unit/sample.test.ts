import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the flags of "npm run test:all" bring in the tests that "npm test" leaves out', () => {
  const flags = JSON.parse(readFileSync('package.json')).scripts['test:all'].split(' -- ')[1].split(' ');
  const list = ['node_modules/vitest/vitest.mjs', 'list', 'browser/npm-scripts', ...flags];
  const env = { PATH: process.env.PATH, CHROME_PATH: process.env.CHROME_PATH };
  expect(execFileSync(process.execPath, list, { env, encoding: 'utf8' })).toContain('animation');
});
