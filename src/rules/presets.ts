import type { Action } from './action.ts';
import { toHeaderRecord } from './headers.ts';
import type { Header } from './http.ts';

export interface Preset {
  name: string;
  action: Action;
  /** The only answers that it makes sense for. */
  needs?: 'JSON' | 'GraphQL';
}

function httpError(status: number, error: string, headers?: Record<string, string>): Preset {
  return {
    name: `${status} ${error}`,
    action: { type: 'respond', status, ...(headers && { headers }), json: { error } },
  };
}

export const PRESETS: readonly Preset[] = [
  httpError(500, 'Internal Server Error'),
  httpError(503, 'Service Unavailable', { 'Retry-After': '30' }),
  httpError(429, 'Too Many Requests', { 'Retry-After': '30' }),
  httpError(401, 'Unauthorized'),
  httpError(403, 'Forbidden'),
  httpError(404, 'Not Found'),
  { name: 'Slow', action: { type: 'delay', ms: 3000 } },
  { name: 'Timeout', action: { type: 'fail', error: 'timedout' } },
  { name: 'Lost response', action: { type: 'fail', error: 'connectionreset', stage: 'response' } },
  { name: 'Empty list', action: { type: 'corrupt', mode: 'empty-arrays' }, needs: 'JSON' },
  { name: 'Malformed JSON', action: { type: 'corrupt', mode: 'malformed-json' }, needs: 'JSON' },
  { name: 'HTML error page', action: { type: 'corrupt', mode: 'html-error-page' } },
  {
    name: 'GraphQL error',
    needs: 'GraphQL',
    action: {
      type: 'respond',
      status: 200,
      json: {
        data: null,
        errors: [{ message: 'Internal server error', extensions: { code: 'INTERNAL_SERVER_ERROR' } }],
      },
    },
  },
];

/** These belong to the one transfer, or would make the browser keep the mock after its rule is gone. */
const NOT_FOR_MOCKS =
  /^(:.*|date|age|expires|etag|last-modified|cache-control|connection|keep-alive|transfer-encoding|content-(length|encoding)|set-cookie|strict-transport-security|access-control-.*)$/i;

/** A real response's headers, for a mock of it. */
export function mockHeaders(headers: readonly Header[]): Record<string, string | string[]> {
  return toHeaderRecord(headers.filter(({ name }) => !NOT_FOR_MOCKS.test(name)));
}

/** Those for a `faultable` function. */
export const CALL_PRESETS: readonly Preset[] = [
  { name: 'Slow', action: { type: 'delay', ms: 3000 } },
  { name: 'Timeout', action: { type: 'fail', error: 'timedout' } },
  { name: 'Lost result', action: { type: 'fail', stage: 'response' } },
  { name: 'Empty list', action: { type: 'corrupt', mode: 'empty-arrays' } },
  { name: 'Null fields', action: { type: 'corrupt', mode: 'null-fields' } },
];
