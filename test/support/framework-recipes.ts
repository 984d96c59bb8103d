import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { openLink } from './apps.ts';
import { startServer } from './server.ts';

const HOOKS = 'React with hooks';

/** The sections of docs/frameworks.md that make up each recipe. A later one's files replace an earlier one's. */
const RECIPES = {
  hooks: [HOOKS],
  classes: [HOOKS, 'React with classes'],
  vue: ['Vue'],
  msw: [HOOKS, 'MSW'],
  production: [HOOKS, 'Keeping scenarios out of production'],
  next: [[HOOKS, 'src/TodoList.tsx'], 'Next.js'],
  jest: [[HOOKS, 'src/TodoList.tsx'], 'Jest'],
  'jest with classes': ['React with classes', 'Jest'],
};

function readSection(heading, onlyFile) {
  const sections = readFileSync('docs/frameworks.md', 'utf8').split(/^## /m);
  const blocks = [
    ...sections.find((text) => text.startsWith(`${heading}\n`)).matchAll(/```(\w+)\n(.*?)```/gs),
  ];
  const files = blocks
    .filter(([, language]) => language !== 'sh')
    .map(([, , code]) => [code.match(/^(?:\/\/|<!--) (\S+)/)[1], code]);
  const commands = blocks.flatMap(([, language, code]) => (language === 'sh' ? code.trim().split('\n') : []));
  return onlyFile
    ? { files: files.filter(([name]) => name === onlyFile), commands: [] }
    : { files, commands };
}

/** Writes a recipe's files into the folder of `cli`, and gives its shell commands, each as a list of words. */
export function writeRecipe(cli, name) {
  const sections = ['The scenarios', ...RECIPES[name]].map((section) => readSection(...[section].flat()));
  cli.write('package.json', { private: true });
  for (const [file, code] of sections.flatMap(({ files }) => files)) writeNested(cli, file, code);
  return sections.flatMap(({ commands }) => commands.map((command) => command.split(' ')));
}

export function writeNested(cli, file, content) {
  mkdirSync(path.dirname(cli.path(file)), { recursive: true });
  cli.write(file, content);
}

/** Sets a recipe up as a reader would. `address` is the package's: the path of a tarball, or a git URL. */
export async function installRecipe(cli, name, address) {
  Object.assign(cli.env, {
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    NEXT_TELEMETRY_DISABLED: '1',
  });
  for (const command of [...writeRecipe(cli, name), ['npm', 'install', '--save-dev', address]]) {
    const { code, stderr } = await cli.exec(...command);
    expect(code, `${command.join(' ')}\n${stderr}`).toBe(0);
  }
}

/** Runs a package's command as `npx` would, outside the test mode that Vitest sets. */
export function startTool(cli, tool, ...args) {
  cli.env.NODE_ENV = undefined;
  const { bin } = JSON.parse(cli.read(`node_modules/${tool}/package.json`));
  return cli.start(process.execPath, [path.join('node_modules', tool, bin[tool] ?? bin), ...args]);
}

/** Starts a server on a free loopback port until the test ends, and gives its origin. The last argument takes the host. */
export async function startToolServer(cli, ...command) {
  const { origin, port, close } = await startServer();
  close();
  const { child, done } = startTool(cli, ...command, '127.0.0.1', '--port', String(port));
  onTestFinished(() => child.kill() && done);
  const answers = expect
    .poll(() => fetch(origin).then(({ status }) => status, String), { timeout: 180_000 })
    .toBe(200);
  const ended = await Promise.race([answers.then(() => undefined), done]);
  expect(ended, 'how the server ended').toBeUndefined();
  return origin;
}

const textOf = (page) => page.$eval('p, ul', ({ textContent }) => textContent).catch(String);
export const expectText = (page, text) => expect.poll(() => textOf(page)).toBe(text);

/** The links of the recipes' scenarios give their screens. */
export async function expectLinksPlay(page, origin) {
  for (const [address, text] of [
    ['todos/slow.loading', 'Loading'],
    ['todos/retry.loaded', 'Milk'],
  ]) {
    expect(await openLink(page, `${origin}/?scenario=${address}`), address).toBe('ready');
    await expectText(page, text);
  }
}

/** Of all the scripts that a build has written. */
export function readScripts(cli, folder) {
  return readdirSync(cli.path(folder), { recursive: true })
    .filter((file) => file.endsWith('.js'))
    .map((file) => cli.read(path.join(folder, file)))
    .join('\n');
}

/** Words from the scenarios, and from the code that plays links. */
export const SCENARIO_CODE = ['The list takes its time', 'There is no scenario step'];

export async function expectOnlyStagingHasScenarios(cli) {
  for (const [mode, expected] of [
    ['production', []],
    ['staging', SCENARIO_CODE],
  ]) {
    expect(await startTool(cli, 'vite', 'build', '--mode', mode).done).toMatchObject({ code: 0 });
    const scripts = readScripts(cli, 'dist');
    expect(scripts).toContain('Could not load the list');
    expect(
      SCENARIO_CODE.filter((words) => scripts.includes(words)),
      mode,
    ).toEqual(expected);
  }
}
