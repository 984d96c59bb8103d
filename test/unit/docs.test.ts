import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DOCS, examplesIn } from '../support/docs.ts';

const anchorsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.for(DOCS)('the links in %s lead somewhere', (file) => {
  const links = [...readFileSync(file, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, target, anchor]) => {
    const linked = target ? path.join(path.dirname(file), target) : file;
    return !existsSync(linked) || (anchor && !anchorsOf(linked).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.for(['open', 'run', 'convert', 'sweep'])('each flag of "faultline %s" is in the docs', (command) => {
  const help = execFileSync(process.execPath, ['dist/lib/node/cli/main.js', command, '--help'], {
    encoding: 'utf8',
  });
  const docs = DOCS.map((file) => readFileSync(file, 'utf8')).join();
  expect(
    help
      .match(/^ {2}--[\w-]+/gm)
      .map((flag) => flag.trim())
      .filter((flag) => !docs.includes(flag)),
  ).toEqual([]);
});

test('the way to a first jump is under 20 lines', () => {
  expect(examplesIn('docs/scenarios.md', 'tsx')[0].split('\n').length).toBeLessThan(20);
});
