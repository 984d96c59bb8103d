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

test('the scenario of docs/commands.md passes on the demo', async ({ cli, demo }) => {
  expect(
    await cli.run(
      'run',
      cli.write('example.json', examplesIn('docs/commands.md', 'json')[0]),
      '--base-url',
      demo.url,
    ),
  ).toMatchObject({ code: 0 });
});

test('the script of docs/ci.md runs', async ({ newTab, server }) => {
  server.file('/list', '<script>fetch("/api/todos")</script>');
  const script = examplesIn('docs/ci.md', 'js')[0].replace("import { attach } from 'faultline/node';", '');
  const run = new Function('attach', 'page', 'url', `return (async () => { ${script}; return status; })()`);
  expect(await run(attach, (await newTab()).page, `${server.origin}/list`)).toBe(500);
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
