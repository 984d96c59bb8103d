import type { JSX } from 'preact';
import { tryParseJson } from '../../src/base/json.ts';
import type { PortableBody } from '../../src/network/log/request-details.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { ActionOf } from '../../src/rules/action.ts';
import { matchEndpoint } from '../../src/rules/endpoint.ts';
import { mockHeaders } from '../../src/rules/presets.ts';
import { ask } from '../../src/ui/store.ts';
import { RuleForm } from './RuleForm.tsx';

export async function mockForm(row: RequestRow): Promise<JSX.Element> {
  const [{ response }, body] = await Promise.all([
    ask('details', { id: row.id }),
    ask('responseBody', { id: row.id }),
  ]);
  // A 304 stands for the cached 200, which is what the page saw.
  const status = row.status === 304 ? 200 : row.status;
  const headers = mockHeaders(response?.headers ?? []);
  return (
    <RuleForm
      rule={{ match: matchEndpoint(row), action: { type: 'respond', status, headers, ...mockBody(body) } }}
    />
  );
}

function mockBody(body: PortableBody): Partial<ActionOf<'respond'>> {
  if ('unread' in body)
    throw new Error(`There is no body to mock with: ${body.unread}. Repeat the request and try again`);
  if ('base64' in body) return body;
  const json = tryParseJson(body.text);
  // Parsing would round a 64-bit id.
  return json === undefined || /\d{16}/.test(body.text) ? { body: body.text } : { json };
}
