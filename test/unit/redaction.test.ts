import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fillSecrets } from '../../src/scenario/secrets.ts';
import { convert } from '../../src/session/convert.ts';
import { openFile } from '../../src/session/open-file.ts';
import { harEntry, harOf } from '../support/sessions.ts';

const TOKEN = 'q8Zk3-secret/VALUE+91';
const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhbm4ifQ.c2lnbmF0dXJl';

function exported(entries, events = []) {
  const opened = openFile(Buffer.from(harOf(...entries)));
  opened.session.events = events;
  const { pieces, redactions } = convert(opened, 'har');
  return { text: [...pieces].join(''), redactions };
}

const sending = (request) => harEntry('POST', '/a', 200, '', { request });
const header = (name, value) => sending({ headers: [{ name, value }] });
const typed = (value) => ({
  kind: 'command',
  at: 1,
  secret: true,
  command: { type: 'change', selectors: ['input'], value },
});

test.for([
  ['an Authorization header', header('Authorization', `Bearer ${TOKEN}`)],
  ['a key header', header('X-Api-Key', TOKEN)],
  ['Basic credentials', header('authorization', `Basic ${btoa(`ann:${TOKEN}`)}`)],
  ['a cookie', header('Cookie', `theme=dark; sid=${encodeURIComponent(TOKEN)}`)],
  [
    'Set-Cookie',
    harEntry('GET', '/a', 200, '', {
      response: { headers: [{ name: 'set-cookie', value: `sid=${TOKEN}; HttpOnly` }] },
    }),
  ],
  ['a query', harEntry('GET', `/a?x=1&access_token=${encodeURIComponent(TOKEN)}`, 200)],
  [
    'a form',
    sending({
      postData: { mimeType: '', text: new URLSearchParams({ 'user[password]': TOKEN }).toString() },
    }),
  ],
  [
    'a multipart field',
    sending({
      postData: {
        mimeType: '',
        text: `--b\r\nContent-Disposition: form-data; name="password"\r\n\r\n${TOKEN}\r\n--b--`,
      },
    }),
  ],
  ['a JSON response', harEntry('GET', '/a', 200, JSON.stringify({ data: { refreshToken: TOKEN } }))],
  [
    'a base64 response',
    harEntry('GET', '/a', 200, '', {
      response: { content: { encoding: 'base64', text: btoa(JSON.stringify({ token: TOKEN })) } },
    }),
  ],
  ['a page', harEntry('GET', '/a', 200, `<meta name="csrf-token" content="${TOKEN}">`)],
])('a secret in %s goes from wherever else it appears', ([, entry]) => {
  const elsewhere = harEntry(
    'GET',
    `/b/${encodeURIComponent(TOKEN)}`,
    200,
    JSON.stringify({ note: `was ${TOKEN}` }),
  );
  const signal = {
    kind: 'signal',
    at: 1,
    component: 'A',
    where: {},
    name: 'a',
    selector: {},
    payload: [TOKEN],
  };
  const { text } = exported([entry, elsewhere], [signal]);
  const decoded = JSON.parse(text).log.entries.map(({ response: { content } }) =>
    content.encoding ? atob(content.text) : '',
  );
  expect(text + decoded).not.toMatch(new RegExp(`q8Zk3|${btoa(`ann:${TOKEN}`).slice(0, 12)}`));
});

test('a token is known by its shape, and a JWT keeps its claims and loses its signature', () => {
  const { text } = exported([harEntry('GET', '/a', 200, JSON.stringify([JWT, `ghp_${'a1'.repeat(18)}`]))]);
  const [jwt, other] = JSON.parse(JSON.parse(text).log.entries[0].response.content.text);
  expect(jwt).toBe(JWT.replace('c2lnbmF0dXJl', 'redacted-token-1x'));
  expect(other).toBe('redacted-token-2x');
  expect(fillSecrets({ url: `/a?t=${jwt}` }, new Map([['token-1', 'a&b']]))).toEqual({ url: '/a?t=a%26b' });
});

test('what only looks like a secret stays, and a short cookie goes from its header alone', () => {
  const body = JSON.stringify({
    password: 'Password is required',
    theme: 'dark',
    id: crypto.randomUUID(),
    code: 'NOT_FOUND',
  });
  const script = {
    size: 1,
    mimeType: 'text/javascript',
    text: 'input.type = "password"; x = {"token":"identifier"}',
  };
  const entries = [
    header('Cookie', 'theme=dark'),
    harEntry('GET', '/a', 200, body),
    harEntry('GET', '/a.js', 200, '', { response: { content: script } }),
  ];
  const { log } = JSON.parse(exported(entries, [typed('password')]).text);
  expect([log.entries[0].request.headers[0].value, log.entries[2].response.content.text]).toEqual([
    'theme=redacted-cookie-1x',
    script.text,
  ]);
  expect(JSON.parse(exported(entries).text).log.entries[1].response.content.text).toBe(body);
});

test('any typed password is gone from the field, the JSON and the form that carry it, and the file still opens', () => {
  const password = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'ab1 "\\&=+%/é$😀'), minLength: 1 }),
    fc.constantFrom('change', 'POST', '2026', 'command'),
  );
  fc.assert(
    fc.property(password, (value) => {
      const bodies = [
        JSON.stringify({ password: value }),
        new URLSearchParams({ password: value }).toString(),
      ];
      const { text } = exported(
        bodies.map((body) => sending({ postData: { mimeType: '', text: body } })),
        [typed(value)],
      );
      const { entries, events } = openFile(Buffer.from(text)).session;
      const [json, form] = entries.map(({ request }) => request.postData.text);
      expect([
        events[0].command.value,
        JSON.parse(json).password,
        new URLSearchParams(form).get('password'),
      ]).toEqual(Array(3).fill('redacted-password-1x'));
    }),
  );
});

test('redacting twice changes nothing', () => {
  const once = exported([header('Authorization', `Bearer ${TOKEN}`), header('Cookie', 'a=b')]).text;
  const twice = convert(openFile(Buffer.from(once)), 'har');
  expect([JSON.parse([...twice.pieces].join('')), twice.redactions]).toEqual([JSON.parse(once), []]);
});

const SECRET = 'pl4nted-Zq81xK0vB7m2';
const base64 = (text) => Buffer.from(text, 'latin1').toString('base64');
const startWith = (state, cookies = []) => ({
  kind: 'start',
  at: 1,
  cookies: cookies.map((cookie) => ({ domain: 'app.example', path: '/', httpOnly: false, ...cookie })),
  origins: [{ origin: 'https://app.example', localStorage: [], sessionStorage: [], indexedDB: [], ...state }],
});
const stored = (name, value) => startWith({ localStorage: [{ name, value }] });
const inStore = (record) =>
  startWith({
    indexedDB: [
      {
        name: 'db',
        version: 1,
        stores: [{ name: 's', autoIncrement: false, indexes: [], records: [record] }],
      },
    ],
  });
const socketWith = (type, data, opcode = 1) =>
  harEntry('GET', 'wss://app.example/', 101, '', { _webSocketMessages: [{ type, time: 1, opcode, data }] });
const jwtWith = (claims) =>
  `eyJhbGciOiJIUzI1NiJ9.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.c2lnbmF0dXJl`;

test.for([
  ['an item with a telling name', stored('app.authToken', SECRET)],
  ['an item with any name', stored('k', SECRET)],
  ['an item in quotes', stored('k', JSON.stringify(SECRET))],
  ['an item’s JSON', stored('user', JSON.stringify({ tokens: { refresh: SECRET } }))],
  [
    'JSON in an item’s JSON',
    stored('persist:root', JSON.stringify({ auth: JSON.stringify({ token: SECRET }) })),
  ],
  [
    'JSON in base64',
    stored(
      'sb-auth-token',
      `base64-${Buffer.from(JSON.stringify({ access_token: SECRET })).toString('base64url')}`,
    ),
  ],
  ['session storage', startWith({ sessionStorage: [{ name: 'jwt', value: `Bearer ${SECRET}` }] })],
  ['a record', inStore({ value: { id: 1, stsTokenManager: { refreshToken: SECRET } } })],
  ['a record’s whole value', inStore({ key: 'anything', value: SECRET })],
  ['a cookie', startWith({}, [{ name: 'x', value: SECRET }])],
  [
    'a cookie’s JSON',
    startWith({}, [{ name: 'user', value: encodeURIComponent(JSON.stringify({ token: SECRET })) }]),
  ],
  ['a claim', stored('token', jwtWith({ role: 'admin', refresh_token: SECRET }))],
  [
    'a popup’s message',
    {
      kind: 'popup',
      at: 1,
      origin: '',
      effects: [{ at: 1, effect: { type: 'message', origin: '', data: { code: SECRET } } }],
    },
  ],
  ['a prompt', { kind: 'command', at: 1, secret: true, command: { type: 'dialog', text: SECRET } }],
  [
    'a chosen file',
    {
      kind: 'command',
      at: 1,
      command: {
        type: 'upload',
        files: [{ name: 'a.json', base64: base64(JSON.stringify({ apiKey: SECRET })) }],
      },
    },
  ],
  ['an item’s value', stored('authToken', JSON.stringify({ value: SECRET, expires: 1 }))],
  ['stored bytes', inStore({ key: 'privateKey', value: { $type: 'Uint8Array', base64: base64(SECRET) } })],
  ['a list', harEntry('GET', '/a', 200, JSON.stringify({ tokens: [SECRET] }))],
  [
    'a script',
    harEntry('GET', '/a.js', 200, '', {
      response: { content: { mimeType: 'text/javascript', text: `env = { apiKey: '${SECRET}' }` } },
    }),
  ],
  ['an attribute', harEntry('GET', '/a', 200, `<input value="${SECRET}" name="csrf_token">`)],
  ['a path', harEntry('GET', `/reset-password/${SECRET}`, 200)],
  ['XML', sending({ postData: { mimeType: '', text: `<password>${SECRET}</password>` } })],
  [
    'a GraphQL document',
    sending({
      postData: {
        mimeType: '',
        text: JSON.stringify({ query: `mutation { login(password: "${SECRET}") }` }),
      },
    }),
  ],
  ['a header of a gateway', header('Ocp-Apim-Subscription-Key', SECRET)],
  ['the console', { kind: 'error', at: 1, source: 'console', text: `Refused the token: ${SECRET}` }],
  ['a message that signs in', socketWith('send', JSON.stringify({ type: 'auth', key: SECRET }))],
  ['a sent message', socketWith('send', `40{"token":"${SECRET}"}`)],
  ['a received message', socketWith('receive', JSON.stringify({ sessionId: SECRET }))],
  ['a STOMP frame', socketWith('send', `CONNECT\nlogin:ann\npasscode:${SECRET}\n\n\0`)],
  ['a binary message', socketWith('send', base64(`\xff\x00{"token":"${SECRET}"}`), 2)],
  [
    'a subprotocol',
    harEntry('GET', 'wss://app.example/', 101, '', {
      request: { headers: [{ name: 'Sec-WebSocket-Protocol', value: `bearer, ${SECRET}` }] },
    }),
  ],
  [
    'a server-sent event',
    harEntry('GET', '/a', 200, '', { _eventSourceMessages: [{ time: 1, data: `{"secret":"${SECRET}"}` }] }),
  ],
])('a secret in %s is in no export, nor in any message that repeats it', ([, planted]) => {
  const repeats = [
    socketWith('receive', `was ${SECRET}`),
    socketWith('receive', base64(`\x14${SECRET}\xff`), 2),
    harEntry('GET', '/b', 200, SECRET),
  ];
  const { text } = planted.kind ? exported(repeats, [planted]) : exported([planted, ...repeats]);
  const decoded = [...text.matchAll(/(?:base64-)?([\w+/-]{20,})/g)].map(([, part]) =>
    Buffer.from(part, 'base64').toString('latin1'),
  );
  expect(text + decoded).not.toContain(SECRET);
  const binary = openFile(Buffer.from(text)).session.entries.at(-2)._webSocketMessages[0].data;
  expect(Buffer.from(binary, 'base64')).toHaveLength(SECRET.length + 2);
});

test('what an app needs of its storage stays', () => {
  const localStorage = Object.entries({
    username: 'ann',
    authUser: 'ann@app.example',
    tokenExpiry: '1797836702178',
    loginUrl: '/login?next=1234567890',
    workspace: crypto.randomUUID(),
    'auth-tokens': '{"expires_in":604800,"token_type":"Bearer"}',
    i18n: '{"session":"Sitzung","password":"Passwort"}',
    session: 'true',
    model: 'gpt-4o-mini-2024-07-18',
    project: 'marketing-site-2026',
  }).map(([name, value]) => ({ name, value }));
  const cookies = Object.entries({
    theme: 'dark',
    NEXT_LOCALE: 'de-DE',
    logged_in: 'yes',
    session_expiry: '1797836702',
    username: 'annlee1990',
    tz: 'America/Argentina/Buenos_Aires',
    user: '%7B%22id%22%3A12345%7D',
  }).map(([name, value]) => ({ name, value }));
  const start = startWith({ localStorage }, cookies);
  const sent = header('Cookie', cookies.map(({ name, value }) => `${name}=${value}`).join('; '));
  expect(openFile(Buffer.from(exported([sent], [start]).text)).session.events).toEqual([start]);
});

test.for([
  'Session',
  'Zugangsdaten',
  'Anmeldeinformationen',
  'identifiants',
  'API-Schlüssel',
  'Sesión',
  'セッション',
  'Учётные',
  'Token:',
  'OAuth2',
  'SESSION',
  'Sign-in',
  '{{name}}',
])('the translation %s stays, under any key', (label) => {
  const body = JSON.stringify({
    session: label,
    credentials: label,
    token: label,
    apiKey: label,
    password: label,
    auth: label,
  });
  expect(exported([harEntry('GET', '/locales/xx.json', 200, body)]).redactions).toEqual([]);
});

test('so does any word in a file that has other labels under such keys, but not a token there', () => {
  const labels = {
    session: 'Sessie',
    credentials: 'Inloggegevens',
    password: 'Wachtwoord',
    authorization: 'toestemmingsverklaring',
  };
  expect(
    exported([harEntry('GET', '/a', 200, JSON.stringify({ ...labels, token: SECRET }))]).redactions,
  ).toMatchObject([{ where: 'the field token' }]);
});
