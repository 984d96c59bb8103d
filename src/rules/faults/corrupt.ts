import * as v from 'valibot';
import { CORRUPTION_MODES, CORRUPTIONS, type CorruptionMode } from '../corruptions.ts';
import type { Fault } from '../fault.ts';

const Schema = v.strictObject({ type: v.literal('corrupt'), mode: v.picklist(CORRUPTION_MODES) });

const fulfillWith = (fields: string): string =>
  `(route) => route.fetch().then(async (response) => route.fulfill({ response, ${fields} }))`;

/** Each corruption as the source of a Playwright handler. */
const HANDLERS: Record<CorruptionMode, string> = {
  truncate: fulfillWith('body: await response.body().then((bytes) => bytes.subarray(0, bytes.length / 2))'),
  empty: fulfillWith("body: ''"),
  'malformed-json': fulfillWith("body: (await response.text()) + ','"),
  'null-fields': "(route) => changeJson(route, (value) => (typeof value === 'object' ? value : null))",
  'empty-arrays': '(route) => changeJson(route, (value) => (Array.isArray(value) ? [] : value))',
  'html-error-page': fulfillWith("contentType: 'text/html', body: '<h1>502 Bad Gateway</h1>'"),
};

export const corrupt: Fault<typeof Schema> = {
  schema: Schema,
  phase: () => 'corrupt',
  onResponse: ({ mode }, controls) => controls.changeBody(CORRUPTIONS[mode].change),
  sentence: ({ mode }, target) => `Corrupt ${target} into ${CORRUPTIONS[mode].words}`,
  refusalForCall: ({ mode }) =>
    mode === 'null-fields' || mode === 'empty-arrays'
      ? undefined
      : `cannot be "${mode}" for a function, whose result is a value and not text; use "null-fields" or "empty-arrays"`,
  onMessage: { step: ({ mode }) => ({ kind: 'edit', corruption: mode }) },
  needs: {},
  risk: () => ({ kind: 'breaks' }),
  playwright: {
    handler: ({ mode }) => HANDLERS[mode],
    helpers: {
      changeJson: `async function changeJson(route, change) {
  const response = await route.fetch();
  await route.fulfill({ response, body: stringifyJson(parseJson(await response.text(), (_, value) => change(value))) });
}`,
    },
  },
};
