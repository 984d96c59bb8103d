import { isJsonObject, tryParseJson } from '../base/json.ts';
import { headerValue } from './headers.ts';
import type { HttpRequest } from './http.ts';

const STRING_OR_COMMENT = /"""[\s\S]*?"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#.*/g;
const DEFINITION = /(?:^|\})[\s,]*(?:query|mutation|subscription)\s+([A-Za-z_]\w*)\s*[({@]/g;

/** The names of the GraphQL operations that a request runs; none if it is not GraphQL. */
export function operationNames({ url, headers, body }: HttpRequest): string[] {
  if (body && headerValue(headers, 'content-type')?.split(';')[0] === 'application/graphql') {
    return namesInDocument(body);
  }
  const inBody =
    body && /"(?:query|operationName)"/.test(body) ? [tryParseJson(body)].flat().flatMap(namesInCall) : [];
  if (inBody.length > 0 || !/[?&](?:query|operationName)=/.test(url)) return inBody;
  return namesInCall(Object.fromEntries(URL.parse(url)?.searchParams ?? []));
}

function namesInCall(call: unknown): string[] {
  if (!isJsonObject(call)) return [];
  // A document may define several operations, and `operationName` picks the one that runs.
  if (typeof call.operationName === 'string' && call.operationName) return [call.operationName];
  return typeof call.query === 'string' ? namesInDocument(call.query) : [];
}

function namesInDocument(document: string): string[] {
  return [...document.replace(STRING_OR_COMMENT, ' ').matchAll(DEFINITION)].flatMap(([, name]) => name ?? []);
}
