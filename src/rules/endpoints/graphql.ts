import { isJsonObject, tryParseJson } from '../../base/json.ts';
import { formFields } from '../form-fields.ts';
import { mediaType } from '../headers.ts';
import type { Header, HttpRequest } from '../http.ts';

const STRING_OR_COMMENT = /"""[\s\S]*?"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#.*/g;
const DEFINITION = /(?:^|\})[\s,]*(?:query|mutation|subscription)\s+([A-Za-z_]\w*)\s*[({@]/g;
/** The last part tells it from a label selector such as `{job="api"}`, which also travels as `query`. */
const FIRST_FIELD =
  /^\s*(?:(?:query|mutation|subscription)\s*(?:\([^)]*\)\s*)?)?\{\s*([A-Za-z_]\w*)\b(?!\s*[=!])/;

/** The names of the GraphQL operations that a request runs; none if it is not GraphQL. */
export function operationNames(request: HttpRequest): string[] {
  return operationLabels(request).filter(isOperationName);
}

/** Like `operationNames`, and an anonymous operation goes by its first field, as in `{viewer}`. */
export function operationLabels({ url, headers, body }: HttpRequest): string[] {
  const inUrl = /[?&](?:query|operationName)=/.test(url) ? [...(URL.parse(url)?.searchParams ?? [])] : [];
  const parameters = Object.fromEntries(inUrl);
  if (body && mediaType(headers) === 'application/graphql')
    return labelsInCall({ ...parameters, query: body });
  const inBody =
    body && /query|operationName|operations/.test(body) ? callsIn(body, headers).flatMap(labelsInCall) : [];
  return inBody.length > 0 ? inBody : labelsInCall(parameters);
}

export function isOperationName(label: string): boolean {
  return !label.startsWith('{');
}

function callsIn(body: string, headers: Header[]): unknown[] {
  // Whatever the type says, since a client may send JSON as a form to avoid a preflight.
  const json = tryParseJson(body);
  if (json !== undefined) return [json].flat();
  const form = Object.fromEntries(formFields(body, headers));
  // An upload has its call, or a batch of them, as JSON in the field `operations`.
  return [tryParseJson(form.operations) ?? form].flat();
}

function labelsInCall(call: unknown): string[] {
  if (!isJsonObject(call)) return [];
  // A document may define several operations, and `operationName` picks the one that runs.
  if (typeof call.operationName === 'string' && call.operationName) return [call.operationName];
  return typeof call.query === 'string' ? labelsInDocument(call.query) : [];
}

function labelsInDocument(document: string): string[] {
  const code = document.replace(STRING_OR_COMMENT, ' ');
  const names = [...code.matchAll(DEFINITION)].flatMap(([, name]) => name ?? []);
  const field = FIRST_FIELD.exec(code)?.[1];
  return names.length === 0 && field ? [`{${field}}`] : names;
}
