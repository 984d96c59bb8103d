import { expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { examplesIn } from '../support/docs.ts';
import { postJson, test } from '../support/fixtures.ts';
import { fetchOutcome, NETWORK_ERROR } from '../support/tab.ts';

const [FILE, ...RULES] = examplesIn('docs/rules.md', 'json');
const ruleFor = (type) => RULES.map((text) => JSON.parse(text)).find(({ action }) => action.type === type);

test('the rules file of docs/rules.md imports and acts', async ({ tab, panel }) => {
  expect(await panel.import(FILE)).toContain('Imported 2 rules');
  const save = () => tab.status('/graphql', postJson({ operationName: 'SaveTodo' }));
  expect([await save(), await save(), await save(), await save()]).toEqual([200, 503, 503, 200]);
});

test.for([
  ['block', '/analytics', NETWORK_ERROR],
  ['hold', '/api/login', { status: 200 }],
  ['fail', '/api/pay', NETWORK_ERROR],
  ['respond', '/api/todos', { status: 429, text: '{"error":"slow down"}' }],
  ['delay', '/api/todos', { status: 200 }],
  ['throttle', '/photo.svg', { width: 7 }],
  ['rewrite', '/api/me', { text: expect.stringContaining('"plan":"free"') }],
  ['corrupt', '/api/todos', { text: expect.stringContaining('"title":null') }],
])('the %s example of docs/rules.md fires', async ([type, url, outcome], { newTab, server, otherServer }) => {
  expect(RULES).toHaveLength(8);
  server.file('/photo.svg', '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>');
  const { page } = await newTab();
  const faultline = await attach(page);
  const id = await faultline.arm(
    JSON.parse(JSON.stringify(ruleFor(type)).replace('http://localhost:4000', otherServer.origin)),
  );
  const loadImage = (src) =>
    new Promise((resolve) =>
      Object.assign(new Image(), { src, onload: ({ target }) => resolve({ width: target.width }) }),
    );
  const got = page.evaluate(type === 'throttle' ? loadImage : fetchOutcome, url);
  if (type === 'hold') (await faultline.waitForHeld()).release();
  expect([await got, faultline.hits(id)]).toMatchObject([outcome, 1]);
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
