import * as v from 'valibot';
import { encodeText } from '../../base/bytes.ts';
import { decodeAs, detectEncoding, encodeOrMark } from '../../base/charset.ts';
import { editJson } from '../../base/edit-json.ts';
import { isJsonObject, type Json } from '../../base/json.ts';
import type { BodyChange, Fault } from '../fault.ts';

const Schema = v.strictObject({
  type: v.literal('corrupt'),
  mode: v.picklist(['truncate', 'empty', 'malformed-json', 'null-fields', 'empty-arrays', 'html-error-page']),
});

const ERROR_PAGE = `<!DOCTYPE html>
<html><head><title>502 Bad Gateway</title></head>
<body><h1>502 Bad Gateway</h1><p>The upstream server gave an invalid response.</p></body></html>
`;

interface Corruption {
  words: string;
  change: BodyChange;
  /** The same change, as the source of a Playwright handler. */
  handler: string;
}

const fulfillWith = (fields: string): string =>
  `(route) => route.fetch().then(async (response) => route.fulfill({ response, ${fields} }))`;

export const CORRUPTIONS: Record<v.InferOutput<typeof Schema>['mode'], Corruption> = {
  truncate: {
    words: 'a truncated body',
    change: { edit: (body) => body.subarray(0, Math.floor(body.length / 2)) },
    handler: fulfillWith('body: await response.body().then((bytes) => bytes.subarray(0, bytes.length / 2))'),
  },
  empty: {
    words: 'an empty body',
    change: { replacement: new Uint8Array() },
    handler: fulfillWith("body: ''"),
  },
  'malformed-json': {
    words: 'malformed JSON',
    change: { edit: endInComma },
    handler: fulfillWith("body: (await response.text()) + ','"),
  },
  'null-fields': {
    words: 'null fields',
    change: { edit: (body, charset) => editJson(body, nullFields, charset) },
    handler: "(route) => changeJson(route, (value) => (typeof value === 'object' ? value : null))",
  },
  'empty-arrays': {
    words: 'empty lists',
    change: { edit: (body, charset) => editJson(body, emptyArrays, charset) },
    handler: '(route) => changeJson(route, (value) => (Array.isArray(value) ? [] : value))',
  },
  'html-error-page': {
    words: 'an HTML error page',
    change: { replacement: encodeText(ERROR_PAGE), contentType: 'text/html; charset=utf-8' },
    handler: fulfillWith("contentType: 'text/html', body: '<h1>502 Bad Gateway</h1>'"),
  },
};

export const corrupt: Fault<typeof Schema> = {
  schema: Schema,
  phase: () => 'corrupt',
  onResponse: ({ mode }, controls) => controls.changeBody(CORRUPTIONS[mode].change),
  sentence: ({ mode }, target) => `Corrupt ${target} into ${CORRUPTIONS[mode].words}`,
  needs: {},
  risk: () => ({ kind: 'breaks' }),
  playwright: {
    handler: ({ mode }) => CORRUPTIONS[mode].handler,
    helpers: {
      changeJson: `async function changeJson(route, change) {
  const response = await route.fetch();
  await route.fulfill({ response, body: stringifyJson(parseJson(await response.text(), (_, value) => change(value))) });
}`,
    },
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
