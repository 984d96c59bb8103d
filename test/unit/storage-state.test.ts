import { expect, test } from 'vitest';
import { decodeValue } from '../../src/page/session/stored-value.ts';
import { writeHar } from '../../src/session/formats/har-file.ts';
import { parseStorageState } from '../../src/session/formats/storage-state.ts';
import { harEntry } from '../support/sessions.ts';

const SITE = 'https://recorded.invalid';
const cookie = (name, domain) => ({ name, value: '1', domain, path: '/', httpOnly: true });

function sessionFile(events) {
  return JSON.parse(
    [...writeHar({ name: 'visit', site: SITE, entries: [harEntry('GET', '/', 200)], events })].join(''),
  );
}

const withRecord = (valueEncoded) => ({
  origins: [
    {
      origin: SITE,
      indexedDB: [
        {
          name: 'auth',
          version: 1,
          stores: [
            {
              name: 'users',
              autoIncrement: false,
              keyPathArray: ['a', 'b'],
              indexes: [],
              records: [{ valueEncoded }],
            },
          ],
        },
      ],
    },
  ],
});

test('a session’s own origin is moved to the site, and the others stay', () => {
  const origins = [SITE, 'https://sso.invalid'].map((origin) => ({
    origin,
    localStorage: [{ name: 'a', value: '1' }],
  }));
  const cookies = [cookie('id', '.recorded.invalid'), cookie('__Host-sso', 'sso.invalid')];
  expect(
    parseStorageState(sessionFile([{ kind: 'start', at: 1, cookies, origins }]), 'http://localhost:3000'),
  ).toMatchObject({
    cookies: [
      { domain: 'localhost', secure: false },
      { domain: 'sso.invalid', secure: true },
    ],
    origins: [{ origin: 'http://localhost:3000' }, { origin: 'https://sso.invalid' }],
  });
});

test('what Playwright has encoded in IndexedDB comes back as it was', () => {
  const fields = {
    since: { d: '2026-01-01T00:00:00.000Z' },
    roles: { a: ['admin', { v: 'null' }, { v: 'undefined' }], id: 2 },
    id: { bi: '7' },
  };
  const encoded = { o: Object.entries(fields).map(([k, v]) => ({ k, v })), id: 1 };
  const [store] = parseStorageState(withRecord(encoded), undefined).origins[0].indexedDB[0].stores;
  expect([store.keyPath, decodeValue(store.records[0].value)]).toEqual([
    ['a', 'b'],
    { since: new Date('2026-01-01'), roles: ['admin', null, undefined], id: 7n },
  ]);
});

test.for([
  [{ format: 'faultline.rules' }, 'neither a storage state'],
  [{ cookies: [{ name: 'a', value: '1' }] }, 'cookies[0].domain: is required'],
  [{ origins: [{ origin: 'nowhere' }] }, 'origins[0].origin'],
  [withRecord({ ta: { b: '', k: 'ui8' } }), 'cannot restore'],
  [sessionFile([]), 'has no cookies or storage'],
])('bad state %# is refused clearly', ([data, message]) => {
  expect(() => parseStorageState(data, undefined)).toThrow(message);
});
