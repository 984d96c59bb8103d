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

test('a token is known by its shape, and a JWT stays one that has not expired', () => {
  const { text } = exported([harEntry('GET', '/a', 200, JSON.stringify([JWT, `ghp_${'a1'.repeat(18)}`]))]);
  const [jwt, other] = JSON.parse(JSON.parse(text).log.entries[0].response.content.text);
  expect(JSON.parse(atob(jwt.split('.')[1])).exp * 1000).toBeGreaterThan(Date.now());
  expect([jwt.includes('c2lnbmF0dXJl'), other]).toEqual([false, 'redacted-token-2x']);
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
