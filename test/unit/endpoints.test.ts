import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EndpointList } from '../../src/network/endpoints/endpoint-list.ts';
import { endpointRows } from '../../src/network/endpoints/endpoint-rows.ts';
import { EndpointRules } from '../../src/network/endpoints/endpoint-rules.ts';
import { PreflightPairs } from '../../src/network/log/preflight-pairs.ts';
import { RequestLog } from '../../src/network/log/request-log.ts';
import { RequestRecord } from '../../src/network/log/request-record.ts';
import { matchOf, nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { operationsOf } from '../../src/rules/endpoints/operations.ts';
import { Matcher } from '../../src/rules/matcher.ts';
import { RecordedAnswers } from '../../src/session/replay/recorded-answers.ts';
import { findEndpoints } from '../../src/sweep/plan/find-endpoints.ts';
import { urlParts } from '../../src/ui/url-parts.ts';
import { request, rule } from '../support/rules.ts';
import { cleanRun, harEntry } from '../support/sessions.ts';

const SITE = 'https://app.example';
const header = (name, value) => ({ headers: [{ name, value }] });
const rpc = (method, id, params) => ({ jsonrpc: '2.0', id, method, params });
const post = (json) => ({ method: 'POST', body: JSON.stringify(json) });

function listOf(requests, list = new EndpointList()) {
  for (const [index, each] of requests.entries()) {
    const record = new RequestRecord(index + 1, each, index);
    record.announce();
    list.note(record);
    record.end(2 * index);
    list.note(record);
  }
  return list;
}

const pathsOf = (list) => list.list().map(({ endpoint }) => endpoint.path);
const sweptOf = (entries) =>
  findEndpoints({ entries, site: 'https://recorded.invalid' }, cleanRun()).map(({ endpoint }) => endpoint);

test.for([
  ['/', header('Next-Action', '7f'), 'server action: action 7f'],
  ['/a?_rsc=x', header('rsc', '1'), 'server component: RSC'],
  ['/api/trpc/me', {}, 'tRPC: me'],
  ['/api/trpc/a.b%2Cc,a.b?batch=1', {}, 'tRPC: a.b,c'],
  ['/rpc/post.add?batch=1', post({}), 'tRPC: post.add'],
  ['/rpc/post.byId?input=%7B%7D', {}, 'tRPC: post.byId'],
  ['/rpc/me', header('trpc-accept', 'application/jsonl'), 'tRPC: me'],
  ['/rpc', post([rpc('a', 1), rpc('b')]), 'JSON-RPC: a,b'],
  ['/gql', post({ query: 'query ($a: ID) { user(id: $a) { id } }' }), 'GraphQL: {user}'],
  ['/trpc/edge/post.list', {}, 'tRPC: post.list'],
  ['/translate.json?input=42', {}, undefined],
  ['/jobs?batch=1', {}, undefined],
  ['/trpc/client.js', { type: 'script' }, undefined],
  ['/search?input=milk', {}, undefined],
  ['/pay', post({ method: 'card' }), undefined],
  ['/logs?query={job="api"}', {}, undefined],
])('%s with %j is %s', ([url, more, expected]) => {
  const found = operationsOf(request(url, more));
  expect(found && `${found.kind}: ${found.names}`).toBe(expected);
});

describe('ids', () => {
  test.for([
    ['/users/ann /users/bob /users/me /users/james', '/users/:id /users/me'],
    [
      '/projects/acme-web/members /projects/admin/members /projects/docs/logs',
      '/projects/:id/members /projects/:id/logs',
    ],
    ['/org/acme/repos/web /org/globex/repos/shop', '/org/:id/repos/:id'],
    ['/email/kTqzPmWa /email/XbRwLLpo /email/all', '/email/:id /email/all'],
    ['/user/ann@a.example /user/bob@a.example', '/user/:id'],
    ['/orders/ORD-1 /orders/ORD-2/items /orders/ORD-3', '/orders/:id /orders/:id/items'],
    ['/sidebar/left-pad /readme/left-pad /sidebar/is-odd /readme/is-odd', '/sidebar/:id /readme/:id'],
    ['/checkout/shipping-address /checkout/payment-method /user/avatar /team/avatar /user/quota /team/quota'],
    ['/api/todos /api/tags /api/cart /api/feature-flags /api/i18n /api/2fa'],
    ['/api/auth/login /api/auth/logout /api/auth/csrf /api/auth/providers'],
    [
      '/t/a-b/users /api/a-b/items /api/c-d/items /api/e-f/items /api/users /api/cart',
      '/t/a-b/users /api/:id/items /api/users /api/cart',
    ],
    ['/api/users /api/cart/items /api/wishlist/items /api/order/items /api/oauth2 /api/i18n /api/2fa'],
    ['/api/getUserByID /api/getHTML /api/exportCSV /odata/Items(1) /odata/Items(2) /odata/Orders'],
    ['/reports/revenue /reports/churn /notifications/unread-count /notifications/mark-read'],
    ['/jobs/7:cancel /jobs/7:retry'],
    ['/api/v1/users /api/v2/users /api/v3/users'],
    ['/api/users/list /api/orders/list /api/user/count /api/order/count'],
    ['/projects/acme/members /projects/acme/deployments /projects/acme/readme /projects/acme/usage'],
    ['/settings/profile /settings/theme /billing/plan /billing/usage /billing/invoice'],
    ['/orders/pending /orders/recent /orders/by-day /views/main.html /views/item.html'],
  ])('the panel and the sweep take %s for %s', ([called, expected = called]) => {
    const paths = called.split(' ');
    expect(pathsOf(listOf(paths.map((path) => request(path)))).join(' ')).toBe(expected);
    expect(
      sweptOf(paths.map((path) => harEntry('GET', path, 200)))
        .map(({ path }) => path)
        .join(' '),
    ).toBe(expected);
  });

  test('however calls fold, each is counted once, has an endpoint whose rule hits it, and rows keep their order', () => {
    const segment = fc.constantFrom('users', 'repos', 'ann', 'bob', 'me', '7', 'a-b', 'X1', 'api', '');
    const path = fc.array(segment, { maxLength: 3 }).map((segments) => `/r/${segments.join('/')}`);
    fc.assert(
      fc.property(fc.array(path, { maxLength: 25, size: 'max' }), (paths) => {
        const list = new EndpointList();
        for (const each of paths) listOf([request(each)], list).list();
        const called = list.list();
        const ids = called.map(({ id }) => id);
        expect(called.reduce((sum, { calls }) => sum + calls, 0)).toBe(paths.length);
        expect(ids).toEqual(ids.toSorted((one, other) => one - other));
        for (const each of paths)
          expect(
            called.some(({ endpoint }) => new Matcher(matchOf(endpoint)).matches(request(each))),
            each,
          ).toBe(true);
      }),
    );
  });

  test('stay folded in a list that is saved and restored', () => {
    const saved = JSON.stringify(listOf(['/users/ann', '/users/bob'].map((path) => request(path))).save());
    expect(pathsOf(listOf([request('/users/eve')], new EndpointList(JSON.parse(saved))))).toEqual([
      '/users/:id',
    ]);
  });
});

test('the list keeps the 1,000 endpoints that were called last, and counts the rest', () => {
  const list = listOf(Array.from({ length: 2500 }, (_, index) => request('/rpc', post(rpc(`m${index}`)))));
  expect([list.list().length, list.list()[0].endpoint.operation, list.dropped]).toEqual([
    1000,
    'm1500',
    1500,
  ]);
});

test.for([
  [{ path: '/users/:name' }, ['/users/:id', '/users/me']],
  [{ path: '/users/ann' }, ['some /users/:id']],
  [{ path: '/users/me', query: { a: '1' } }, ['some /users/me']],
  [{ url: 'bob' }, ['some /users/:id']],
  [{ path: '/rpc' }, ['/rpc a', '/rpc b']],
  [{ operation: 'b' }, ['/rpc b']],
  [{ body: 'x' }, []],
  [{ path: '/users/me', methods: ['PUT'] }, ['uncalled /users/me']],
  [{ path: '/app.js', types: ['script'] }, ['some script']],
])('a rule for %j is shown on %j', ([match, expected]) => {
  const list = listOf([
    ...['/users/ann', '/users/bob', '/users/me'].map((path) => request(path)),
    request('/rpc', post([rpc('a'), rpc('b')])),
    request('/app.js', { type: 'script' }),
  ]);
  list.list();
  const shown = endpointRows(list, new EndpointRules([rule(match)], list.ids, SITE)).flatMap(
    ({ endpoint, last, rules }) =>
      rules.map(({ isPartial }) =>
        [!last && 'uncalled', isPartial && 'some', endpoint?.path ?? last.type, endpoint?.operation]
          .filter(Boolean)
          .join(' '),
      ),
  );
  expect(shown).toEqual(expected);
});

describe('a recording', () => {
  const posted = (url, answer, json, more) =>
    harEntry('POST', url, 200, answer, {
      request: { postData: { mimeType: '', text: JSON.stringify(json) }, ...more },
    });
  const entries = [
    posted('/', 'like', [], header('Next-Action', 'a1')),
    posted('/', 'delete', [], header('Next-Action', 'b2')),
    harEntry('GET', '/cart', 200, 'page', { _resourceType: 'document' }),
    harEntry('GET', '/cart?_rsc=1', 200, 'flight', { request: header('RSC', '1') }),
    harEntry('GET', '/trpc/me,cart.get?batch=1', 200),
    posted('/rpc', '{"jsonrpc":"2.0","id":1,"result":"one"}', rpc('get', 1, [1])),
    posted('/rpc', '{"jsonrpc":"2.0","id":2,"result":"two"}', rpc('get', 2, [2])),
    posted('/rpc', '[{"jsonrpc":"2.0","id":4,"result":"b"},{"jsonrpc":"2.0","id":3,"result":"a"}]', [
      rpc('a', 3),
      rpc('b', 4),
    ]),
  ];

  test('is swept operation by operation', () => {
    expect(sweptOf(entries).map(nameOf)).toEqual([
      ...[
        'POST /* action a1',
        'POST /* action b2',
        'GET /cart RSC',
        'GET /trpc/* me',
        'GET /trpc/* cart.get',
      ],
      ...['POST /rpc get', 'POST /rpc a', 'POST /rpc b'],
    ]);
  });

  test.for([
    ['/', { ...post([]), ...header('next-action', 'b2') }, 'delete'],
    ['/', { ...post([]), ...header('next-action', 'c3') }, undefined],
    ['/cart?_rsc=other', header('rsc', '1'), 'flight'],
    ['/cart', { type: 'document' }, 'page'],
    ['/rpc', post(rpc('get', 9, [2])), '{"jsonrpc":"2.0","id":9,"result":"two"}'],
    [
      '/rpc',
      post([rpc('a', 'x'), rpc('b', 'y')]),
      '[{"jsonrpc":"2.0","id":"y","result":"b"},{"jsonrpc":"2.0","id":"x","result":"a"}]',
    ],
    ['/rpc', post(rpc('remove', 1, [1])), undefined],
  ])('answers %s %j with %s', ([url, more, expected]) => {
    const answers = new RecordedAnswers({ entries, site: 'https://recorded.invalid' }, SITE);
    const live = request(url, more);
    const entry = answers.peek(live);
    expect(entry && Buffer.from(answers.responseOf(entry, live, false).body).toString()).toBe(expected);
  });
});

test.for(['call first', 'preflight first'])(
  'a preflight finds its call, and not an earlier one: %s',
  (order) => {
    const log = new RequestLog(() => new Set());
    const pairs = new PreflightPairs(log);
    log.changed.on((record) => pairs.onChanged(record));
    const add = (more) => {
      const record = log.add(request('/a', more), 10);
      log.touch(record);
      return record;
    };
    add({ method: 'PUT' }).end(5);
    add({ method: 'GET' });
    const asks = { method: 'OPTIONS', ...header('Access-Control-Request-Method', 'PUT') };
    const [call, preflight] =
      order === 'call first'
        ? [add({ method: 'PUT' }), add(asks)]
        : [add(asks), add({ method: 'PUT' })].reverse();
    expect([call.preflightId, preflight.callId]).toEqual([preflight.id, call.id]);
  },
);

test.for([
  ['https://api.example/v2/projects/acme/members?page=2', 'api.example|/v2/projects/acme/|members|?page=2'],
  ['https://app.example/api/todos/17', '|/api/|todos/17|'],
  ['https://app.example/src/Cart/index.tsx', '|/src/|Cart/index.tsx|'],
  ['https://app.example/api/tags/', '|/api/|tags/|'],
  ['https://app.example/?next=/a/b', '||/|?next=/a/b'],
  ['https://cdn.example/', '||cdn.example/|'],
  ['data:text/plain,a/b', '||data:text/plain,a/b|'],
])('%s is shown as %s', ([url, parts]) => {
  expect(Object.values(urlParts(url, SITE)).join('|')).toBe(parts);
});
