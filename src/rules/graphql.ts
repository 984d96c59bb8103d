import { isJsonObject, tryParseJson } from '../base/json.ts';
import { formFields } from './form-fields.ts';
import { mediaType } from './headers.ts';
import type { Header, HttpRequest } from './http.ts';

const STRING_OR_COMMENT = /"""[\s\S]*?"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#.*/g;
const DEFINITION = /(?:^|\})[\s,]*(?:query|mutation|subscription)\s+([A-Za-z_]\w*)\s*[({@]/g;

/** The names of the GraphQL operations that a request runs; none if it is not GraphQL. */
export function operationNames({ url, headers, body }: HttpRequest): string[] {
  const inUrl = /[?&](?:query|operationName)=/.test(url) ? [...(URL.parse(url)?.searchParams ?? [])] : [];
  const parameters = Object.fromEntries(inUrl);
  if (body && mediaType(headers) === 'application/graphql')
    return namesInCall({ ...parameters, query: body });
  const inBody =
    body && /query|operationName|operations/.test(body) ? callsIn(body, headers).flatMap(namesInCall) : [];
  return inBody.length > 0 ? inBody : namesInCall(parameters);
}

function callsIn(body: string, headers: Header[]): unknown[] {
  // Whatever the type says, since a client may send JSON as a form to avoid a preflight.
  const json = tryParseJson(body);
  if (json !== undefined) return [json].flat();
  const form = Object.fromEntries(formFields(body, headers));
  // An upload has its call, or a batch of them, as JSON in the field `operations`.
  return [tryParseJson(form.operations) ?? form].flat();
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
