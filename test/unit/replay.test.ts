import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.ts';
import { NetworkRecorder } from '../../src/network/log/network-recorder.ts';
import { RequestLog } from '../../src/network/log/request-log.ts';
import { openFile } from '../../src/session/open-file.ts';
import { connectionOf, isConnection } from '../../src/session/recorded-messages.ts';
import { toHarEntry } from '../../src/session/recording/to-har-entry.ts';
import { swapsBetween } from '../../src/session/replay/fresh-values.ts';
import { RecordedAnswers } from '../../src/session/replay/recorded-answers.ts';
import { request } from '../support/rules.ts';
import { harEntry, harOf } from '../support/sessions.ts';

const NOW = Date.parse('2026-01-01T00:00:00Z');
const DAY = 24 * 3600_000;
const [ONE, TWO, NEW] = [1, 2, 3].map((digit) => `${digit}50e8400-e29b-41d4-a716-44665544000${digit}`);

const call = (method, url, body, headers = {}) => ({
  ...{ method, url },
  body: typeof body === 'object' ? JSON.stringify(body) : body,
  headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
});
const get = (url, headers) => call('GET', url, undefined, headers);
const post = (body, headers) => call('POST', '/a', body, headers);
const multipart = (boundary, value) =>
  post(`--${boundary}\r\nContent-Disposition: form-data; name="kind"\r\n\r\n${value}\r\n--${boundary}--\r\n`);

const entryOf = ([{ method, url, body, headers }, text, more]) =>
  harEntry(method, url, 200, text, {
    request: { headers, postData: body && { mimeType: '', text: body } },
    ...more,
  });

function replayOf(...recorded) {
  const { session } = openFile(Buffer.from(harOf(...recorded.map(entryOf))));
  const answers = new RecordedAnswers(session, 'https://app.example', () => NOW);
  const ask = ({ url, ...more }) => {
    const live = request(url, more);
    const match = answers.find(live);
    if (!match) return 'miss';
    answers.use(match.entry);
    answers.echo.learn(match.swaps, match.entry.response.content.text);
    return (
      Buffer.from(answers.responseOf(match.entry, live, false, match).body) +
      (match.looseBecause ? ' (loose)' : '')
    );
  };
  const refuse = ({ url, ...more }) => answers.writes.onRefused(answers.peek(request(url, more)));
  return { ask, refuse, answers };
}

test.for([
  ['a field of JSON', post({ page: 1 }), post({ page: 2 }), post({ page: 3 })],
  ['a parameter with a cache-buster’s name', get('/a?t=week'), get('/a?t=year'), get('/a?t=month')],
  ['a parameter with a secret’s name', get('/a?key=name'), get('/a?key=date'), get('/a?key=size')],
  [
    'a slug',
    get('/a/summer-sale-2024-shoes'),
    get('/a/winter-sale-2024-boots'),
    get('/a/spring-sale-2025-coats'),
  ],
  ['a code', get('/a?sku=SKU10001'), get('/a?sku=SKU10002'), get('/a?sku=SKU10003')],
  [
    'the key of an object',
    post({ where: { author: { is: 'a' } } }),
    post({ where: { title: { is: 'a' } } }),
    post({ not: { title: { is: 'a' } } }),
  ],
  ['the key of an empty list', post({ add: [] }), post({ remove: [] }), post({ keep: [] })],
  ['a date', get('/a?on=2025-03-01T00:00Z'), get('/a?on=2025-04-01T00:00Z'), get('/a?on=2025-05-01T00:00Z')],
  ['a range', get('/a', { Range: 'items=0-9' }), get('/a'), get('/a', { Range: 'items=10-19' })],
  ['a form', post('kind=cat&n=1'), post('n=1&kind=dog'), post('kind=owl&n=1')],
  ['a multipart form', multipart('one', 'cat'), multipart('two', 'dog'), multipart('one', 'owl')],
  [
    'a header',
    get('/a', { 'X-Tenant': 'acme' }),
    get('/a', { 'x-tenant': 'globex' }),
    get('/a', { 'X-Tenant': 'initech' }),
  ],
  [
    'Accept',
    get('/a', { Accept: 'text/csv' }),
    get('/a', { Accept: 'text/html' }),
    get('/a', { Accept: 'image/png' }),
  ],
  [
    'variables',
    post({ query: 'query Q { a }', variables: { id: 1 } }),
    post({ query: 'query Q { a }', variables: { id: 2 } }),
    post({ query: 'query Q { a }' }),
  ],
  [
    'how long ago',
    get(`/a?from=${NOW - 7 * DAY}`),
    get(`/a?from=${NOW - 365 * DAY}`),
    get(`/a?from=${NOW - 30 * DAY}`),
  ],
])(
  'requests that %s tells apart each get their own answer, and a third gets none',
  ([, first, second, third]) => {
    const { ask } = replayOf([first, 'first'], [second, 'second']);
    expect([second, first, third].map(ask)).toEqual(['second', 'first', 'miss']);
    if (!first.headers.length && !first.url.includes('from'))
      expect(replayOf([first, 'first']).ask(second)).toBe('miss');
  },
);

test.for([
  [get(`/a?anything=${NOW}`), get(`/a?anything=${NOW + 5}`)],
  [get(`/a?${NOW}`), get(`/a?${NOW + 5}`)],
  [get('/a?x=0.12345678'), get('/a?x=0.987654321')],
  [post({ at: '2026-01-01T00:00:00.000Z' }), post({ at: '2026-01-01T00:00:01.500Z' })],
  [post({ id: `temp-${NOW}` }), post({ id: `temp-${NOW + 1}` })],
  [post(`<call id="${ONE}"/>`), post(`<call id="${NEW}"/>`)],
  [post({ [ONE]: 1 }), post({ [NEW]: 1 })],
  [post({ password: 'redacted-password-1x' }), post({ password: 'anything' })],
  [get('/a?r=483920174'), get('/a?r=91827364')],
  [get('/a', { Accept: 'application/json' }), get('/a', { Accept: 'text/csv' })],
  [post(), post({ page: 1 })],
  [get('/a', { 'X-Tenant': 'acme' }), get('/a', { 'X-Tenant': 'globex' })],
])('a match that is not exact is loose (%#)', ([recorded, live]) => {
  expect(replayOf([recorded, 'answer']).ask(live)).toBe('answer (loose)');
});

test('a boundary, the order of fields and a fresh header make no difference', () => {
  const { ask } = replayOf(
    [multipart('one', 'cat'), 'form'],
    [post({ a: 1, b: 2 }, { 'X-Id': ONE }), '1'],
    [post({ a: 1, b: 2 }, { 'X-Id': TWO }), '2'],
  );
  const again = post({ b: 2, a: 1 }, { 'X-Id': NEW });
  expect([multipart('two', 'cat'), again].map(ask)).toEqual(['form', '1']);
});

test('a cookie of the page’s own tells requests apart', () => {
  const { ask, answers } = replayOf(
    ...['eur', 'usd'].map((currency) => [get('/a', { Cookie: `sid=1; currency=${currency}` }), currency]),
  );
  answers.cookiePrefix = 'own.';
  expect(
    ['usd', 'eur', 'yen'].map((currency) =>
      ask(get('/a', { Cookie: `currency=eur; own.%2F|currency=${currency}` })),
    ),
  ).toEqual(['usd', 'eur', 'usd (loose)']);
});

test('a time that the page uses as an id comes back in later answers too', () => {
  const { ask } = replayOf([post({ id: NOW + 1 }), `${NOW + 1}`], [get('/list'), `[${NOW + 1}]`]);
  expect([post({ id: NOW + 7 }), get('/list')].map(ask).at(-1)).toBe(`[${NOW + 7}]`);
});

test('a page loses its integrity hashes if a script was redacted', () => {
  const page = [
    get('/'),
    '',
    { response: { content: { mimeType: 'text/html', text: '<script src=a.js integrity="sha256-x">' } } },
  ];
  const pageWith = (script) =>
    replayOf(page, [get('/a.js'), script, { _resourceType: 'script' }]).ask(get('/'));
  expect(['"redacted-token-1x"', '1'].map(pageWith)).toEqual([
    '<script src=a.js>',
    '<script src=a.js integrity="sha256-x">',
  ]);
});

test('an id that the server handed out names something, however random it looks', () => {
  const { ask } = replayOf([get('/users'), `["${ONE}","${TWO}"]`], [get(`/users/${ONE}`), 'one']);
  expect([TWO, NEW, ONE].map((id) => ask(get(`/users/${id}`)))).toEqual(['miss', 'miss', 'one']);
});

test('an id that the page made up comes back as its new one, at once, later and in a token', () => {
  const token = (nonce) =>
    `eyJhbGciOiJub25lIn0.${Buffer.from(JSON.stringify({ nonce })).toString('base64url')}.x`;
  const { ask } = replayOf(
    [post({ id: ONE }), ONE],
    [get(`/a/${ONE}`), `has ${ONE}`],
    [get('/token'), token(ONE)],
  );
  expect([post({ id: NEW }), get(`/a/${NEW}`), get('/token')].map(ask)).toEqual([
    `${NEW} (loose)`,
    `has ${NEW}`,
    token(NEW),
  ]);
});

test.for([
  ['base 36', '0123456789abcdefghijklmnopqrstuvwxyz', 11],
  ['hex', '0123456789abcdef', 16],
  ['Nano ID', '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-', 21],
  ['ULID', '0123456789ABCDEFGHJKMNPQRSTVWXYZ', 26],
])('of pairs of random ids in %s, over 99 in 100 are known for what they are', ([, alphabet, length]) => {
  const idOf = (seed) =>
    Array.from({ length }, (_, nth) => alphabet[Math.floor(seededRandom(seed, nth) * alphabet.length)]).join(
      '',
    );
  const missed = Array.from({ length: 5000 }, (_, seed) => [idOf(2 * seed), idOf(2 * seed + 1)]).filter(
    (pair) => !swapsBetween(...pair),
  );
  expect(missed.length, missed.slice(0, 12).join(' ')).toBeLessThan(50);
});

test.for([
  'strengths catchphrase lightweight subscriptions thumbnails background checkboxes',
  'postgresql javascript typescript mysql-backup nginx-config',
  'getUserById getPostById created_at updated_at',
  'iphone15pro galaxy24max pixel8pro',
  'INV-2024-001 INV-2024-002 user12345 user12346 2026-01-01 2026-01-02',
  '1920x1080 1280x1024 us-east-1a eu-west-2b',
  'Schmidtchen Krzysztof Christoph Nguyen',
])('no two of these are taken for each other: %s', (list) => {
  const names = list.split(' ');
  expect(
    names.flatMap((one) =>
      names.filter((other) => one < other && swapsBetween(one, other)).map((other) => `${one} ${other}`),
    ),
  ).toEqual([]);
});

describe('answers advance with the writes that got through', () => {
  const LIST = get('/api/todos');
  const remove = (id) => call('DELETE', `/api/todos/${id}`);
  const recorded = [
    [LIST, 'ab'],
    [LIST, 'ab again'],
    [remove('a'), ''],
    [call('POST', '/api/visits', {}), ''],
    [LIST, 'b'],
    [remove('b'), ''],
    [LIST, 'none'],
  ];

  test('and not by being asked for', () => {
    expect([LIST, LIST, LIST, remove('a'), LIST, LIST].map(replayOf(...recorded).ask)).toEqual([
      'ab',
      'ab again',
      'ab again',
      '',
      'b',
      'b',
    ]);
  });

  test('however few reads came between', () => {
    expect([remove('a'), remove('b'), LIST].map(replayOf(...recorded).ask).at(-1)).toBe('none');
  });

  test('and a state that was never recorded is loose', () => {
    const { ask, refuse } = replayOf(...recorded);
    refuse(remove('a'));
    expect([LIST, remove('b'), LIST].map(ask)).toEqual(['ab', '', 'ab again (loose)']);
  });

  test.for([
    [get('/api/todos'), call('POST', '/api/todos/1/read')],
    [post({ query: 'query List { a }' }), post({ query: 'mutation Remove { a }' })],
    [
      post({ jsonrpc: '2.0', id: 1, method: 'listTodos' }),
      post({ jsonrpc: '2.0', id: 2, method: 'removeTodo' }),
    ],
  ])('whatever the methods (%#)', ([read, write]) => {
    const { ask, refuse } = replayOf([read, 'before'], [write, ''], [read, 'after']);
    refuse(write);
    expect([read, read, write, read].map(ask)).toEqual(['before', 'before', '', 'after']);
  });
});

test('slow calls in a row are long polls only if they ask the same, or never end', () => {
  const slow = (url, second, more) => [
    get(url),
    '',
    { startedDateTime: new Date(NOW + second * 1000).toISOString(), time: 1000, ...more },
  ];
  const unanswered = { response: { status: 0, _error: 'unfinished' } };
  const { answers } = replayOf(
    slow('/same', 0),
    slow('/same', 1),
    slow('/pages?n=1', 0),
    slow('/pages?n=2', 1),
    slow('/cursor?n=1', 0),
    slow('/cursor?n=2', 1, unanswered),
  );
  expect([...new Set([...answers.polls].map(({ request }) => new URL(request.url).pathname))]).toEqual([
    '/same',
    '/cursor',
  ]);
});

test('an event source in Chrome’s own HAR, which has no body, is a connection', () => {
  const events = [{ time: 1, eventName: 'news', eventId: '7', data: 'a\nb' }];
  const [entry] = replayOf([
    get('/events'),
    '',
    { _resourceType: 'eventsource', _eventSourceMessages: events },
  ]).answers.entries;
  expect([isConnection(entry), Buffer.from(connectionOf(entry).messages[0].data).toString()]).toEqual([
    true,
    'id: 7\nevent: news\ndata: a\ndata: b\n\n',
  ]);
});

test('each hop of a redirect gets its own headers, however the reports of the two processes interleave', () => {
  const hops = [0, 1, 2, 3];
  const chain = fc.tuple(
    fc.subarray([0, 1, 2], { maxLength: 2 }),
    fc.array(fc.boolean(), { minLength: 20, maxLength: 20 }),
  );
  fc.assert(
    fc.property(chain, ([cached, turns]) => {
      const headOf = (hop) => ({
        status: hop < 3 ? 302 : 200,
        headers: hop < 3 ? { Location: `/${hop + 1}` } : {},
      });
      const fromPage = hops.map((hop) => [
        'requestWillBeSent',
        {
          ...{
            request: { url: `https://app.example/${hop}`, method: 'GET', headers: {} },
            wallTime: 1,
            timestamp: 1,
            initiator: {},
          },
          ...(hop > 0 && {
            redirectResponse: headOf(hop - 1),
            redirectHasExtraInfo: !cached.includes(hop - 1),
          }),
        },
      ]);
      fromPage.push(['responseReceived', { response: headOf(3), timestamp: 1 }]);
      const fromNetwork = hops
        .filter((hop) => !cached.includes(hop))
        .flatMap((hop) => [
          ['requestWillBeSentExtraInfo', { headers: { Cookie: `${hop}` } }],
          [
            'responseReceivedExtraInfo',
            { statusCode: headOf(hop).status, headers: { ...headOf(hop).headers, 'Set-Cookie': `${hop}` } },
          ],
        ]);
      const recorder = new NetworkRecorder(new RequestLog(() => new Set()), () => false);
      for (const [method, params] of [
        ...turns.flatMap((turn) => (turn ? fromPage : fromNetwork).splice(0, 1)),
        ...fromPage,
        ...fromNetwork,
      ])
        recorder.handle({ method: `Network.${method}`, params: { requestId: '1', ...params } });
      const cookies = [...recorder.log.all()]
        .map((record) => toHarEntry(record))
        .map(({ request, response }) =>
          [...request.headers, ...response.headers]
            .filter(({ name }) => /cookie/i.test(name))
            .map(({ value }) => value),
        );
      expect(cookies).toEqual(hops.map((hop) => (cached.includes(hop) ? [] : [`${hop}`, `${hop}`])));
    }),
  );
});

test('a request that a rule has ended does not stand for its retry, which had more headers on the wire', () => {
  const ended = [get('/a'), 'by the rule', { _faultline: { faults: ['Fail /a'], byRule: true } }];
  const { ask } = replayOf(ended, [get('/a', { 'X-Run': ONE }), 'by the server']);
  expect([ask(get('/a')), ask(get('/a'))]).toEqual(['by the rule', 'by the server']);
});
