import { gzipSync } from 'node:zlib';

const CONTENT = {
  script: ['text/javascript', 'window.ran = true'],
  image: ['image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>'],
  frame: ['text/html', '<body><script>document.body.append(document.createElement("iframe"))</script>'],
  data: ['application/json', '{"list":[1],"plan":"paid"}'],
};

const CSP = { 'Content-Security-Policy': "script-src 'none'" };
const TEXT = { 'Content-Type': 'text/plain; charset=utf-8' };
const ECHOED = ['x-beta', 'referer', 'user-agent', 'accept-language', 'cookie'];

const mock = (status, headers = {}, body = 'mocked') => ({
  action: { type: 'respond', status, headers: { ...TEXT, ...headers }, body },
  real: { status, headers: { ...TEXT, ...headers }, body, isExposed: true },
});
const rewrite = (response, server = {}) => ({
  action: { type: 'rewrite', response },
  server,
  real: response,
});
const withHeader = (name, value) => ({
  action: { type: 'rewrite', request: { headers: { [name]: value } } },
  server: { echoes: name },
  real: { body: value },
});

/** `real` is what a server does in place of the rule, on top of what `server` does under it. */
export const CASES = {
  500: mock(500),
  419: mock(419),
  204: mock(204),
  redirect: mock(302, { Location: '/plain' }),
  'redirect 307': mock(307, { Location: '/plain' }),
  'mock headers': mock(200, {
    'X-One': ['a', 'b'],
    'Set-Cookie': ['a=1; Path=/', 'b=2'],
    'Retry-After': '3',
  }),
  'mock chunked': { ...mock(200, { 'Transfer-Encoding': 'chunked' }), server: { isChunked: true } },
  'mock encoding': {
    action: { ...mock(200, { 'Content-Encoding': 'gzip' }).action },
    real: { ...mock(200, { 'Content-Encoding': 'gzip' }).real, body: gzipSync('mocked') },
  },
  'mock gzip': {
    action: {
      type: 'respond',
      headers: { ...TEXT, 'Content-Encoding': 'gzip' },
      base64: gzipSync('mocked').toString('base64'),
    },
    real: { ...mock(200, { 'Content-Encoding': 'gzip' }).real, body: gzipSync('mocked') },
  },
  'mock no CORS': { action: { ...mock(200).action, cors: false }, real: { ...mock(200).real, cors: false } },
  block: { action: { type: 'block' }, real: { resets: true } },
  fail: { action: { type: 'fail', error: 'connectionreset' }, real: { resets: true } },
  'lost response': {
    action: { type: 'fail', stage: 'response' },
    server: { headers: { 'Set-Cookie': 'a=1' } },
    real: { resets: true },
  },
  delay: { action: { type: 'delay', ms: 1 } },
  throttle: { action: { type: 'throttle', latencyMs: 1 }, needsDebugger: true },
  'throttled redirect': {
    action: { type: 'throttle', latencyMs: 1 },
    server: { status: 302, headers: { Location: '/plain' } },
    needsDebugger: true,
  },
  status: rewrite({ status: 503 }),
  'add header': rewrite({ headers: { 'X-One': 'a' } }),
  'remove header': rewrite({ headers: { 'X-One': null } }, { headers: { 'X-One': 'a' } }),
  'add policy': rewrite({ headers: CSP }),
  'remove policy': rewrite({ headers: { 'Content-Security-Policy': null } }, { headers: CSP }),
  'remove policy, chunked': rewrite(
    { headers: { 'Content-Security-Policy': null } },
    { headers: CSP, isChunked: true },
  ),
  'remove one of two policies': rewrite(
    { headers: { 'Content-Security-Policy-Report-Only': null } },
    { headers: { ...CSP, 'Content-Security-Policy-Report-Only': "img-src 'none'" } },
  ),
  'remove policy, not the page’s own': rewrite(
    { headers: { 'Content-Security-Policy': null } },
    { headers: CSP, prefix: `<meta http-equiv="Content-Security-Policy" content="script-src 'none'">` },
  ),
  'forbid framing': rewrite({ headers: { 'X-Frame-Options': 'DENY' } }),
  'allow framing': rewrite(
    { headers: { 'X-Frame-Options': null } },
    { headers: { 'X-Frame-Options': 'DENY' } },
  ),
  'add resource policy': rewrite({ headers: { 'Cross-Origin-Resource-Policy': 'same-origin' } }),
  'change type': rewrite({ headers: { ...TEXT, 'X-Content-Type-Options': 'nosniff' } }),
  'add cookie': rewrite({ headers: { 'Set-Cookie': 'a=1' } }),
  'change cookie': rewrite({ headers: { 'Set-Cookie': 'b=2' } }, { headers: { 'Set-Cookie': 'a=1' } }),
  'remove cookie': rewrite({ headers: { 'Set-Cookie': null } }, { headers: { 'Set-Cookie': 'a=1' } }),
  'add redirect': rewrite({ status: 302, headers: { Location: '/plain' } }),
  'remove redirect': rewrite(
    { status: 200, headers: { Location: null }, body: '' },
    { status: 302, headers: { Location: '/plain' } },
  ),
  'fail a redirect': rewrite({ status: 500 }, { status: 302, headers: { Location: '/plain' }, body: '' }),
  'send no referer': { ...withHeader('referer', null), real: { body: '' } },
  'remove CORS': rewrite({ cors: false }),
  'add CORS': rewrite({ cors: true }, { cors: false }),
  body: rewrite({ body: '"other"' }),
  empty: { action: { type: 'corrupt', mode: 'empty' }, real: { body: '' } },
  ...Object.fromEntries(
    ECHOED.map((name) => [
      `send ${name}`,
      withHeader(name, name === 'referer' ? 'http://localhost/' : 'v=1'),
    ]),
  ),
};

/** Cases that only some requests can be tried on. */
export const SPECIAL_CASES = {
  hold: { action: { type: 'hold' }, real: { hangs: true } },
  unmatched: {},
  'unmatched reset': { server: { resets: true } },
  'unmatched redirect': { server: { status: 302, headers: { Location: '/plain' } } },
};

/** `/ruled` is the server under a rule, `/real` the one that does it by itself, and `/hop` redirects to either. */
export function serveCases(server) {
  const hanging = [];
  const answer = (isReal) => (response, call) => {
    const query = new URL(call.url, server.origin).searchParams;
    const { server: base = {}, real = {} } = { ...CASES, ...SPECIAL_CASES }[query.get('case')];
    const plan = { ...base, ...(isReal && real) };
    // No case needs a preflight, so one that a rule causes shows as a failure.
    if (call.method === 'OPTIONS') return response.writeHead(405).end();
    // A service worker keeps its connection open, and Chrome allows six.
    if (plan.hangs) return hanging.push(response) > 4 && hanging.shift().destroy();
    if (plan.resets) return response.socket.resetAndDestroy();
    const [type, content] = CONTENT[query.get('kind').replace('document', 'frame')] ?? CONTENT.data;
    const body =
      plan.body ??
      (plan.echoes ? (call.headers[plan.echoes.toLowerCase()] ?? '') : (plan.prefix ?? '') + content);
    const own = {
      'Content-Type': type,
      // A mock has none of the server's headers.
      ...(!plan.isExposed && { 'Cache-Control': query.has('cached') ? 'max-age=600' : 'no-store' }),
      ...base.headers,
      ...plan.headers,
    };
    const headers = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== null));
    if (plan.cors !== false)
      Object.assign(headers, corsHeaders(call, plan.isExposed ? Object.keys(headers) : []));
    if (!plan.isChunked && plan.status !== 204) headers['Content-Length'] = Buffer.byteLength(body);
    response.writeHead(plan.status ?? 200, plan.status === 419 ? 'Unknown' : undefined, headers).end(body);
  };
  server.route('/real', answer(true));
  server.route('/ruled', answer(false));
  server.route('/plain', (response, call) =>
    response.writeHead(200, { ...TEXT, ...corsHeaders(call) }).end(`${call.method} ${call.body}`),
  );
  server.route('/hop', (response, call) =>
    response
      .writeHead(307, { Location: call.url.replace('/hop?to=', '/').replace('&', '?'), ...corsHeaders(call) })
      .end(),
  );
}

function corsHeaders({ headers: { origin } }, exposed = []) {
  if (!origin) return {};
  return {
    'Access-Control-Allow-Origin': origin,
    'Access-Control-Allow-Credentials': 'true',
    'Access-Control-Expose-Headers': exposed.join(', '),
  };
}

/** The rule of a case with no action misses on the body alone, so that each host has to look at the request. */
export const RULES = Object.entries({ ...CASES, ...SPECIAL_CASES }).map(([name, { action }]) => ({
  match: { path: '/ruled', query: { case: name }, ...(!action && { body: 'never sent' }) },
  action: action ?? { type: 'block' },
}));
