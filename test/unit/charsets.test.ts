import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../src/base/bytes.ts';
import { decodeAs, encodeAs } from '../../src/base/charset.ts';
import { editJson } from '../../src/base/edit-json.ts';
import { restoreBody } from '../../src/network/log/restore-body.ts';
import { asEditOf, inDeclaredCharset, inUtf8, textOfBody } from '../../src/rules/body-text.ts';
import { CORRUPTIONS } from '../../src/rules/corruptions.ts';
import { toHeaders } from '../../src/rules/headers.ts';
import { mockBody } from '../../src/rules/mock-body.ts';
import { describeRisk } from '../../src/rules/risk.ts';
import { convert } from '../../src/session/convert.ts';
import { contentOf, toHarBody } from '../../src/session/har-entry.ts';
import { openFile } from '../../src/session/open-file.ts';
import { rule } from '../support/rules.ts';
import { harEntry, harOf } from '../support/sessions.ts';

const raw = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
const utf16 = (text) => new Uint8Array(Buffer.from(text, 'utf16le'));
const typed = (type, more) => toHeaders({ 'Content-Type': type, ...more });
const LATIN = 'text/plain; charset=ISO-8859-1';
const exported = (entry, format) => [...convert(openFile(encodeText(harOf(entry))), format).pieces].join('');

test.for([
  ['windows-1252', 'Köln €', raw('K\xf6ln \x80')],
  ['shift_jis', '日本ｱ', raw('\x93\xfa\x96\x7b\xb1')],
  ['utf-16be', 'ö😀', raw('\0\xf6\xd8\x3d\xde\0')],
])('%s is read and written', ([encoding, text, bytes]) => {
  expect([decodeAs(bytes, encoding), encodeAs(text, encoding)]).toEqual([text, bytes]);
});

test.for([
  ['windows-1252', raw('{"a":"K\xf6ln","b":"\\u00e9"}'), raw('{"a":"K\xf6ln","b":"\\u00e9","c":"\\u00fc"}')],
  ['windows-1252', encodeText('{"a":"é"}'), encodeText('{"a":"é","c":"\\u00fc"}')],
  ['shift_jis', raw('{"a":"\x83\x5c"}'), raw('{"a":"\x83\x5c","c":"\\u00fc"}')],
  [undefined, raw('{"a":"\xf6"}'), raw('{"a":"\xf6","c":"\\u00fc"}')],
  [undefined, utf16('\uFEFF{"a":"ö"}'), utf16('\uFEFF{"a":"ö","c":"ü"}')],
  ['windows-1252', encodeText('\uFEFF{"a":"ö"}'), encodeText('\uFEFF{"a":"ö","c":"ü"}')],
])('a JSON edit keeps the other bytes of a body declared as %s (%#)', ([charset, before, after]) => {
  expect(editJson(before, (value) => ({ ...value, c: 'ü' }), charset)).toEqual(after);
});

test('malformed JSON keeps its encoding', () => {
  const { edit } = CORRUPTIONS['malformed-json'].change;
  expect([edit(raw('["\xf6"]'), 'windows-1252'), edit(utf16('["ö"]'), 'utf-16le')]).toEqual([
    raw('["\xf6",'),
    utf16('["ö",'),
  ]);
});

test.for([
  ['text/x-component', 'CafÃ© â‚¬', encodeText('Café €')],
  ['application/json', 'CafÃ©', encodeText('CafÃ©')],
  ['application/json; charset=bogus', 'CafÃ©', encodeText('Café')],
  [LATIN, 'Köln', raw('K\xf6ln')],
  ['text/plain', 'Köln', raw('K\xf6ln'), '4'],
  ['text/csv', 'Köln', encodeText('\uFEFFKöln'), '8'],
  ['text/csv', 'Köln', encodeText('Köln')],
  ['text/csv', '', raw(''), '3'],
  ['application/json', 'Köln', utf16('\uFEFFKöln'), '10'],
  ['text/html', '<meta charset=sjis>日', raw('<meta charset=sjis>\x93\xfa')],
])('what Chrome gives for %s as %j is turned back into bytes', ([type, text, bytes, length = null]) => {
  expect(
    restoreBody(text, false, { status: 200, headers: typed(type, { 'Content-Length': length }) }),
  ).toEqual(bytes);
});

const headers = fc
  .constantFrom(
    '',
    '; charset=utf-8',
    ';charset="Latin1"',
    '; Charset=Shift_JIS',
    '; charset=utf-16',
    '; charset=gb18030',
  )
  .map((parameter) => typed(`text/plain${parameter}`));

test('written text reads as itself, whatever the charset', () => {
  fc.assert(
    fc.property(headers, fc.string({ unit: fc.constantFrom(...'a"ö€日😀') }), (headers, text) => {
      const written = inDeclaredCharset(text, headers);
      const read = [
        textOfBody(written),
        textOfBody(asEditOf(written, `${text}ü`)),
        textOfBody(inUtf8(text, headers)),
      ];
      expect(read).toEqual([text, `${text}ü`, text]);
      expect(decodeText(inUtf8(text, headers).body)).toBe(text);
    }),
  );
});

test('any bytes come back from a recording, and from a mock of them', () => {
  fc.assert(
    fc.property(headers, fc.uint8Array(), (headers, body) => {
      expect(contentOf(toHarBody(body, headers), headers)).toEqual({ headers, body });
      const mock = mockBody({ headers, body });
      if ('body' in mock) expect(inDeclaredCharset(mock.body, headers)).toEqual({ headers, body });
      else expect(new Uint8Array(Buffer.from(mock.base64, 'base64'))).toEqual(body);
    }),
  );
});

test('a recorded Latin-1 body is redacted, and becomes a mock with its text and its repeated parameters', () => {
  const content = {
    mimeType: LATIN,
    ...toHarBody(raw('{"a":"K\xf6ln","token":"abcdefgh12345678"}'), typed(LATIN)),
  };
  const entry = harEntry('GET', '/a?tag=a&tag=b', 200, '', { response: { headers: typed(LATIN), content } });
  expect(JSON.parse(exported(entry, 'rules')).rules).toMatchObject([
    {
      match: { query: { tag: ['a', 'b'] } },
      action: { headers: { 'Content-Type': LATIN }, body: '{"a":"Köln","token":"redacted-token-1x"}' },
    },
  ]);
});

test('text whose bytes in its charset are a script counts as a script', () => {
  const mock = (type) =>
    rule(
      {},
      { type: 'respond', headers: { 'Content-Type': type }, body: decodeAs(raw('alert(1)'), 'utf-16le') },
    );
  expect(
    ['text/plain', 'text/plain; charset=utf-16'].map((type) => describeRisk(mock(type), 'https://a.test')),
  ).toEqual([undefined, 'it supplies HTML or script']);
});
