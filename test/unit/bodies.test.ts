import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText, fromBase64, toBase64 } from '../../src/base/bytes.ts';
import { editJson } from '../../src/base/edit-json.ts';
import { seededRandom } from '../../src/base/random.ts';
import { reasonNotToRead } from '../../src/network/body-policy.ts';
import { CORRUPTIONS } from '../../src/rules/corruptions.ts';
import { shellQuote } from '../../src/session/copy-as.ts';

test('malformed JSON never parses', () => {
  fc.assert(
    fc.property(fc.json(), (text) => {
      expect(() =>
        JSON.parse(decodeText(CORRUPTIONS['malformed-json'].change.edit(encodeText(text)))),
      ).toThrow(SyntaxError);
    }),
  );
});

test('an edit that changes nothing leaves JSON as it was', () => {
  fc.assert(
    fc.property(fc.json(), (text) => {
      expect(decodeText(editJson(encodeText(text), (value) => value))).toBe(text);
    }),
  );
});

test('bytes survive base64', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40_000, size: 'max' }), (bytes) =>
      Buffer.from(fromBase64(toBase64(bytes))).equals(bytes),
    ),
    { numRuns: 20 },
  );
});

test('bash reads quoted text back as that text', () => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...`'"\\$\`!(); \n\r\x1b\x85é😀a`) }), 200);
  const printed = execFileSync('bash', ['-c', `printf '%s\\0' ${texts.map(shellQuote).join(' ')}`], {
    encoding: 'utf8',
  });
  expect(printed.split('\0').slice(0, -1)).toEqual(texts);
});

test('a probability is met over many calls, whatever the seed', () => {
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const hits = Array.from({ length: 2000 }, (_, nth) => seededRandom(seed, nth)).filter(
        (draw) => draw < 0.25,
      ).length;
      expect(Math.abs(hits - 500)).toBeLessThan(100);
    }),
  );
});

test('a body is read up to the limit of 32 MB, and not beyond', () => {
  const withLength = (length) => ({
    status: 200,
    headers: [{ name: 'Content-Length', value: String(length) }],
  });
  const reasons = [0, 1].map((over) => reasonNotToRead(withLength(32 * 1024 * 1024 + over)));
  expect(reasons).toEqual([undefined, 'the body is over the limit of 32 MB']);
});
