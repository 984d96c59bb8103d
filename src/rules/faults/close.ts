import * as v from 'valibot';
import { encodeText } from '../../base/bytes.ts';
import { Double } from '../../base/schemas.ts';
import type { Fault } from '../fault.ts';

/** The WebSocket protocol's limit. */
const REASON_BYTES = 123;

export const CloseSchema = v.strictObject({
  type: v.literal('close'),
  code: v.optional(
    v.pipe(
      Double,
      v.check(
        isCloseCode,
        'must be a code that a server can send: 1000 to 1003, 1007 to 1014, or 3000 to 4999',
      ),
    ),
  ),
  reason: v.optional(
    v.pipe(
      v.string(),
      v.check(
        (reason) => encodeText(reason).length <= REASON_BYTES,
        `must have at most ${REASON_BYTES} bytes`,
      ),
    ),
  ),
});

export const close: Fault<typeof CloseSchema> = {
  schema: CloseSchema,
  phase: () => 'answer',
  onMessage: { step: ({ code, reason }) => ({ kind: 'close', code, reason }) },
  sentence: ({ code }, target) => `Close ${target}${code ? ` with code ${code}` : ''}`,
  needs: {},
  // A reason is text of its author's that the page will read.
  risk: ({ reason }) => (reason ? { kind: 'answers', response: { body: reason } } : { kind: 'breaks' }),
  playwright: { handler: () => '(route) => route.fallback()' },
};

function isCloseCode(code: number): boolean {
  const isDefined = code >= 1000 && code <= 1014 && (code < 1004 || code > 1006);
  return Number.isInteger(code) && (isDefined || (code >= 3000 && code <= 4999));
}
