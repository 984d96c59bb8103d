import { isJsonObject, type Json, stringifyJson, tryParseJson } from '../../base/json.ts';
import { jsonRpcMessages } from '../../rules/endpoints/json-rpc.ts';
import { contentTypeParameter, headerValue } from '../../rules/headers.ts';
import { API_TYPES, type HttpRequest } from '../../rules/http.ts';
import { isSocketIo } from '../../rules/messages/socket-io.ts';
import { isFresh, type Swap, swapsBetween } from './fresh-values.ts';

/** All that a request or a message says, in an order that does not depend on how it was written. */
export type Fields = [name: string, value: string][];

/** A field with such a name must be equal, whatever its value looks like. */
const FIXED = '!';

export function urlFieldsOf({ url, type, method, headers }: HttpRequest): Fields {
  const { pathname, searchParams } = new URL(url);
  const mayHaveIds = method !== 'GET' || [...API_TYPES, 'document', 'websocket'].includes(type);
  // These two protocols define a parameter that says nothing, and is too short to be known by its shape.
  const ignored = isSocketIo(url) ? 't' : headerValue(headers, 'rsc') ? '_rsc' : undefined;
  return [
    // The hash in a file's name says which file it is.
    ...pathname
      .split('/')
      .map((part): Fields[number] => [mayHaveIds && !part.includes('.') ? 'path' : FIXED, part]),
    ...formOf(
      [...searchParams].filter(([name]) => name !== ignored),
      '?',
    ),
  ];
}

export function bodyFieldsOf(body: string | undefined, headers: HttpRequest['headers'] = []): Fields {
  if (!body) return [];
  // A JSON-RPC client numbers its calls in whatever order it makes them.
  const calls = jsonRpcMessages(body).map(({ id: _id, ...call }) => call);
  if (calls.length > 0) return flatten(calls, '');
  const boundary =
    body.startsWith('--') && (contentTypeParameter(headers, 'boundary') ?? body.match(/^--(.+)/)?.[1]);
  if (boundary) return formOf(partsOf(body, boundary), '');
  return /^[\w%.[\]-]+=\S*$/.test(body) ? formOf([...new URLSearchParams(body)], '') : fieldsOfText(body, '');
}

/** Nothing unless they are the same but for fresh values. */
export function compareFields(recorded: Fields, live: Fields): Swap[] | undefined {
  if (recorded.length !== live.length) return undefined;
  const swaps: Swap[] = [];
  for (const [index, [name, value]] of recorded.entries()) {
    const [liveName, liveValue = ''] = live[index] ?? [];
    if (name !== liveName) return undefined;
    if (value === liveValue) continue;
    const found = name === FIXED ? undefined : swapsBetween(value, liveValue);
    // A number in a path names something.
    if (!found || (name === 'path' && found.some(({ kind, live }) => kind === 'id' && /^\d+$/.test(live))))
      return undefined;
    swaps.push(...found);
  }
  return swaps;
}

/** A name without a value is the oldest cache-buster there is. */
function formOf(pairs: Fields, path: string): Fields {
  return pairs
    .map(([name, value]): Fields[number] => (value === '' ? ['', name] : [name, value]))
    .sort(([one], [other]) => (one < other ? -1 : Number(one > other)))
    .flatMap(([name, value]) => fieldsOfText(value, `${path}&${name}`));
}

/** A file goes by its name, since Chrome does not report what is in it. */
function partsOf(body: string, boundary: string): Fields {
  return body.split(`--${boundary}`).flatMap((part): Fields => {
    const [, head = '', content = ''] = part.match(/^(.*?)\r\n\r\n(.*?)(?:\r\n)?$/s) ?? [];
    const [name, file] = ['name', 'filename'].map((key) => head.match(new RegExp(`; ${key}="([^"]*)"`))?.[1]);
    return name === undefined ? [] : [[name, file ?? content]];
  });
}

/** Some protocols, such as Socket.IO, put a few characters before their JSON. */
function fieldsOfText(text: string, path: string): Fields {
  const start = text.slice(0, 100).search(/[[{]/);
  const json = start < 0 ? undefined : tryParseJson(text.slice(start));
  return json === undefined ? [[path, text]] : [[FIXED, text.slice(0, start).trim()], ...flatten(json, path)];
}

function flatten(value: Json, path: string): Fields {
  if (typeof value === 'string') return [[path, value]];
  if (Array.isArray(value))
    return [[FIXED, `${path}[${value.length}`], ...value.flatMap((item) => flatten(item, path))];
  if (!isJsonObject(value)) return [[`${path}#`, stringifyJson(value)]];
  const keys = Object.keys(value);
  const [fresh, steady] = [keys.filter(isFresh), keys.filter((key) => !isFresh(key)).sort()];
  return [
    [FIXED, `${path}{${keys.length}`],
    ...steady.flatMap((key) => flatten(value[key] ?? null, `${path}.${key}`)),
    ...fresh.flatMap((key): Fields => [['key', key], ...flatten(value[key] ?? null, `${path}.*`)]),
  ];
}
