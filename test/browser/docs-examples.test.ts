import { expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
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
