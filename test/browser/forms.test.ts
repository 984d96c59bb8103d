import { describe, expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { TODOS } from '../support/server.ts';
import { NETWORK_ERROR } from '../support/tab.ts';

const retryLater = { 'retry-after': '30' };

test('each preset in a row’s menu gives the page that fault', async ({ tab, panel }) => {
  const presets = {
    '500 Internal Server Error': { status: 500 },
    '503 Service Unavailable': { status: 503, headers: retryLater },
    '429 Too Many Requests': { status: 429, headers: retryLater },
    '401 Unauthorized': { status: 401 },
    '403 Forbidden': { status: 403 },
    '404 Not Found': { status: 404 },
    Timeout: NETWORK_ERROR,
    'Lost response': NETWORK_ERROR,
    'GraphQL error': { status: 200, text: expect.stringContaining('"errors":[') },
    'Empty list': { text: '{"todos":[],"total":1}' },
    'Malformed JSON': { text: expect.stringMatching(/,$/) },
    'HTML error page': { headers: { 'content-type': 'text/html; charset=utf-8' } },
    Slow: { status: 200 },
  };
  await tab.fetch('/a?query={a}');
  for (const [name, outcome] of Object.entries(presets)) {
    await panel.fromRowMenu('/a', name);
    await panel.sees('.toast', 'Undo');
    expect(await tab.fetch('/a?query={a}'), name).toMatchObject(outcome);
    await panel.dismissToast();
  }
  await panel.lists({ tags: ['Delay', 'Corrupt'] });
});

test('"Mock with this response" starts from the real one', async ({ tab, panel, server }) => {
  await tab.fetch('/a');
  // The menu is made from the row as it is when it opens, and offers this only once the response is in.
  await panel.lists({ url: '/a', status: '200', size: expect.stringMatching(/^\d+ B$/) });
  await panel.fromRowMenu('/a', 'Mock with this response');
  await panel.sees('.cm-content', '"title": "Milk"');
  await panel.submit('Save');
  expect(await tab.fetch('/a')).toMatchObject({ status: 200, text: JSON.stringify(TODOS) });
  expect(server.calls('/a')).toHaveLength(1);
});

test('the form counts the listed requests that its match would hit', async ({ tab, panel }) => {
  for (const url of ['/api/1', '/api/2', '/other']) await tab.fetch(url);
  await tab.fetch('/api/3', { method: 'PUT' });
  await panel.click('New rule');
  await panel.sees('dialog footer', 'Matches 5 of 5');
  await panel.fill('Path', '/api/:id');
  await panel.sees('dialog footer', 'Matches 3 of 5');
  await panel.click('PUT');
  await panel.sees('dialog footer', 'Hold PUT /api/:idMatches 1 of 5');
});

describe('the form makes', () => {
  const addPair = async (panel, label, name, value) => {
    await panel.click(`Add to ${label}`);
    await panel.fill(`${label} name`, name);
    await panel.fill(`${label} value`, value);
  };
  test.for([
    ['Block', async () => {}, { action: { type: 'block' } }],
    [
      'Hold',
      (panel) => panel.choose('Stage', 'Response: after the server has done the work'),
      { action: { type: 'hold', stage: 'response' } },
    ],
    [
      'Fail',
      (panel) => panel.choose('Error', 'name not resolved'),
      { action: { type: 'fail', error: 'namenotresolved' } },
    ],
    [
      'Delay',
      (panel) => panel.fill('Jitter (ms)', '0.5'),
      { action: { type: 'delay', ms: 2000, jitterMs: 0.5 } },
    ],
    [
      'Throttle',
      (panel) => panel.fill('Upload (kbit/s)', ''),
      { action: { type: 'throttle', downloadKbps: 400, latencyMs: 2000 } },
    ],
    [
      'Corrupt',
      (panel) => panel.choose('Turn it into', 'null fields'),
      { action: { type: 'corrupt', mode: 'null-fields' } },
    ],
    [
      'Respond',
      async (panel) => {
        await addPair(panel, 'Headers', 'Link', 'a');
        await addPair(panel, 'Headers', 'Link', 'b');
        await panel.fill('Body', '{"a":[]}');
        await panel.click('Add CORS headers');
      },
      {
        action: { type: 'respond', status: 500, headers: { Link: ['a', 'b'] }, json: { a: [] }, cors: false },
      },
    ],
    [
      'Rewrite',
      async (panel) => {
        await panel.click('Change the response');
        await addPair(panel, 'Response headers', 'ETag', '');
        await panel.click('Strip this header');
        await panel.fill('Merge JSON', '{"a":null}');
      },
      { action: { type: 'rewrite', response: { headers: { ETag: null }, mergeJson: { a: null } } } },
    ],
    [
      'Hold',
      async (panel) => {
        await panel.click('More to match on');
        await panel.click('Img', { within: 'dialog' });
        await panel.fill('GraphQL operation', 'Save');
        await panel.fill('Body contains', '{"a":1}');
        await addPair(panel, 'Query', 'page', '2');
        await panel.click('Schedule and label');
        await panel.fill('Skip', '2');
      },
      {
        match: { path: '/a', types: ['image'], graphql: 'Save', body: { a: 1 }, query: { page: '2' } },
        when: { skip: 2 },
        action: { type: 'hold' },
      },
    ],
  ])('%s (%#)', async ([action, fill, expected], { panel }) => {
    await panel.click('New rule');
    await panel.fill('Path', '/a');
    await panel.choose('Action', action);
    await fill(panel);
    await panel.submit('Save');
    const { rules } = JSON.parse(await panel.download(() => panel.click('Export')));
    expect(rules).toEqual([{ id: expect.any(String), enabled: true, match: { path: '/a' }, ...expected }]);
  });
});

test('bad input is refused beside its field, and saves nothing', async ({ panel }) => {
  await panel.click('New rule');
  await panel.choose('Action', 'Respond');
  await panel.click('More to match on');
  await panel.click('Add to Headers');
  await panel.fill('Headers name', 'X-Note');
  for (const [field, bad, problem, good] of [
    ['Regex', '(a', 'not a valid RE2 expression', 'a'],
    ['Status', '600', 'from 200 to 599', '599'],
    ['Status', 'teapot', 'must be a number', '418'],
    ['Headers value', 'a\r\nSet-Cookie: b', 'X-Note must not contain a line break', 'a'],
  ]) {
    await panel.fill(field, bad);
    await expect.poll(() => panel.noteOf(field)).toContain(problem);
    await panel.click('Save');
    await panel.sees('dialog [role=alert]', problem.replace('X-Note ', ''));
    await panel.fill(field, good);
  }
  await panel.fill('Body', '{"a":');
  await panel.sees('.field .failure', 'is not valid JSON');
  await panel.frame.waitForSelector('.cm-lintRange-error, .cm-lintPoint-error');
  await panel.click('Save');
  await panel.sees('dialog [role=alert]', 'action.json');
  expect(await panel.rules()).toEqual([]);
});
