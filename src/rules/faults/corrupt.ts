import { decodeText, encodeText } from '../../base/bytes.ts';
import { editJson } from '../../base/edit-json.ts';
import { isJsonObject, type Json } from '../../base/json.ts';
import type { CorruptMode } from '../action-schema.ts';

/** Replaces the body unread, or edits it and gives nothing if it is not JSON. */
export type BodyChange =
  { replacement: Uint8Array; contentType?: string } | { edit(body: Uint8Array): Uint8Array | undefined };

const ERROR_PAGE = `<!DOCTYPE html>
<html><head><title>502 Bad Gateway</title></head>
<body><h1>502 Bad Gateway</h1><p>The upstream server gave an invalid response.</p></body></html>
`;

export const CORRUPTIONS: Record<CorruptMode, BodyChange> = {
  truncate: { edit: (body) => body.subarray(0, Math.floor(body.length / 2)) },
  empty: { replacement: new Uint8Array() },
  // JSON never ends in a comma, whatever came before it.
  'malformed-json': {
    edit: (body) =>
      encodeText(
        decodeText(body)
          .trimEnd()
          .replace(/[\]}]?$/, ','),
      ),
  },
  'null-fields': { edit: (body) => editJson(body, nullFields) },
  'empty-arrays': { edit: (body) => editJson(body, emptyArrays) },
  'html-error-page': { replacement: encodeText(ERROR_PAGE), contentType: 'text/html; charset=utf-8' },
};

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
