import { encodeText } from '../base/bytes.ts';
import { decodeAs, detectEncoding, encodeOrMark } from '../base/charset.ts';
import { editJson } from '../base/edit-json.ts';
import { isJsonObject, type Json } from '../base/json.ts';

export const CORRUPTION_MODES = [
  'truncate',
  'empty',
  'malformed-json',
  'null-fields',
  'empty-arrays',
  'html-error-page',
] as const;
export type CorruptionMode = (typeof CORRUPTION_MODES)[number];

export type BytesChange =
  /** Replaces the body unread. */
  | { replacement: Uint8Array; contentType?: string }
  /** Gives nothing if the body is not JSON. `charset` is what the response declares. */
  | { edit(body: Uint8Array, charset?: string): Uint8Array | undefined };

const ERROR_PAGE = `<!DOCTYPE html>
<html><head><title>502 Bad Gateway</title></head>
<body><h1>502 Bad Gateway</h1><p>The upstream server gave an invalid response.</p></body></html>
`;

/** The ways to spoil a body or a message. */
export const CORRUPTIONS: Record<CorruptionMode, { words: string; change: BytesChange }> = {
  truncate: {
    words: 'a truncated body',
    change: { edit: (body) => body.subarray(0, Math.floor(body.length / 2)) },
  },
  empty: { words: 'an empty body', change: { replacement: new Uint8Array() } },
  'malformed-json': { words: 'malformed JSON', change: { edit: endInComma } },
  'null-fields': {
    words: 'null fields',
    change: { edit: (body, charset) => editJson(body, nullFields, charset) },
  },
  'empty-arrays': {
    words: 'empty lists',
    change: { edit: (body, charset) => editJson(body, emptyArrays, charset) },
  },
  'html-error-page': {
    words: 'an HTML error page',
    change: { replacement: encodeText(ERROR_PAGE), contentType: 'text/html; charset=utf-8' },
  },
};

/** JSON never ends in a comma, whatever came before it. */
function endInComma(body: Uint8Array, charset?: string): Uint8Array {
  const encoding = detectEncoding(body, charset);
  return encodeOrMark(
    decodeAs(body, encoding)
      .trimEnd()
      .replace(/[\]}]?$/, ','),
    encoding,
  );
}

function nullFields(value: Json): Json {
  if (Array.isArray(value)) return value.map(nullFields);
  return isJsonObject(value) ? mapValues(value, nullFields) : null;
}

function emptyArrays(value: Json): Json {
  if (Array.isArray(value)) return [];
  return isJsonObject(value) ? mapValues(value, emptyArrays) : value;
}

function mapValues(object: Record<string, Json>, change: (value: Json) => Json): Json {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
