import type { JSX } from 'preact';
import { decodeText, encodeText, fromBase64 } from '../../src/base/bytes.ts';
import { isUtf8 } from '../../src/base/charset.ts';
import { tryParseJson } from '../../src/base/json.ts';
import type { PortableBody } from '../../src/network/log/request-details.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { ActionOf } from '../../src/rules/action.ts';
import { matchForMock } from '../../src/rules/endpoints/endpoint.ts';
import { toHeaders } from '../../src/rules/headers.ts';
import type { Header } from '../../src/rules/http.ts';
import { mockBody } from '../../src/rules/mock-body.ts';
import { mockHeaders } from '../../src/rules/presets.ts';
import { ask } from '../../src/ui/store.ts';
import { askResponseBody } from '../requests/earlier-requests.ts';
import { RuleForm } from './RuleForm.tsx';

export async function mockForm(row: RequestRow): Promise<JSX.Element> {
  const [{ response }, body] = await Promise.all([ask('details', { id: row.id }), askResponseBody(row.id)]);
  // A 304 stands for the cached 200, which is what the page saw.
  const status = row.status === 304 ? 200 : row.status;
  if (row.type === 'call' && !('unread' in body)) {
    const json = 'text' in body ? tryParseJson(body.text) : undefined;
    return <RuleForm rule={{ match: matchForMock(row), action: { type: 'respond', status, json } }} />;
  }
  const headers = mockHeaders(response?.headers ?? []);
  return (
    <RuleForm
      rule={{
        match: matchForMock(row),
        action: { type: 'respond', status, headers, ...bodyFields(body, toHeaders(headers)) },
      }}
    />
  );
}

function bodyFields(body: PortableBody, headers: Header[]): Partial<ActionOf<'respond'>> {
  if ('unread' in body)
    throw new Error(`There is no body to mock with: ${body.unread}. Repeat the request and try again`);
  if ('base64' in body) return body;
  const bytes = body.bytes ? fromBase64(body.bytes) : encodeText(body.text);
  // JSON in another encoding stays text, so that the page gets the bytes that it got before.
  const json = decodeText(bytes) === body.text && isUtf8(bytes) ? tryParseJson(body.text) : undefined;
  return json === undefined ? mockBody({ headers, body: bytes }) : { json };
}
