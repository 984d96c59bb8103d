import { expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { serveApp } from '../support/apps.ts';
import { examplesIn } from '../support/docs.ts';
import { postJson, test } from '../support/fixtures.ts';

const [FILE] = examplesIn('docs/rules.md', 'json');

test('the rules file of docs/rules.md imports and acts', async ({ tab, panel }) => {
  expect(await panel.import(FILE)).toContain('Imported 2 rules');
  const save = () => tab.status('/graphql', postJson({ operationName: 'SaveTodo' }));
  expect([await save(), await save(), await save(), await save()]).toEqual([200, 503, 503, 200]);
});

test('the scenario of docs/commands.md passes on the demo, as a file and from the builder', async ({
  cli,
  demo,
}) => {
  cli.link();
  const built = await import(cli.path(cli.write('built.mjs', examplesIn('docs/commands.md', 'ts')[0])));
  const files = [
    cli.write('example.json', examplesIn('docs/commands.md', 'json')[0]),
    cli.write('built.json', { ...built.default, name: 'built' }),
  ];
  expect(await cli.run('run', ...files, '--base-url', demo.url)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('2 passed'),
  });
});

test('the script of docs/ci.md runs', async ({ page, server }) => {
  server.file('/list', '<script>fetch("/api/todos")</script>');
  const script = examplesIn('docs/ci.md', 'js')[0].replace("import { attach } from 'faultline/node';", '');
  const run = new Function('attach', 'page', 'url', `return (async () => { ${script}; return status; })()`);
  expect(await run(attach, page, `${server.origin}/list`)).toBe(500);
});

test('the rule of docs/troubleshooting.md outlasts StrictMode, and "Next call only" does not', async ({
  page,
  server,
}) => {
  await serveApp(server, 'strict-fetch.ts');
  const faultline = await attach(page);
  const rule = JSON.parse(examplesIn('docs/troubleshooting.md', 'json')[0]);
  const statusUnder = async (when) => {
    await faultline.arm({ ...rule, id: 'error', when });
    await page.goto(server.origin);
    return (await page.waitForSelector('output')).evaluate(({ textContent }) => textContent);
  };
  expect([await statusUnder({ times: 1 }), await statusUnder(rule.when)]).toEqual(['200', '500']);
});
