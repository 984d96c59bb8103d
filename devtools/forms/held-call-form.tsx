import type { JSX } from 'preact';
import * as v from 'valibot';
import { type Json, stringifyJson, tryParseJson } from '../../src/base/json.ts';
import { AnyJson } from '../../src/base/schemas.ts';
import type { PortableResponse } from '../../src/network/log/request-details.ts';
import type { Action } from '../../src/rules/action.ts';
import { describeRequest, type HttpRequest } from '../../src/rules/http.ts';
import { ask } from '../../src/ui/store.ts';
import { BodyField } from './BodyField.tsx';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';

const ArgumentsSchema = v.object({ value: v.optional(v.array(AnyJson)) });
const ResultSchema = v.object({ value: v.optional(AnyJson) });
const KEPT =
  'What you leave alone keeps its real value, such as a Date. An instance that you change becomes a plain object';

/** For the arguments of a held call or, once the function has run, for its result. */
export function heldCallForm(
  id: number,
  request: HttpRequest,
  response: PortableResponse | undefined,
  footer: JSX.Element,
): JSX.Element {
  const body = response ? response.body : request.body === undefined ? undefined : { text: request.body };
  const shown = body && 'text' in body ? body.text : undefined;
  const reason = body && 'unread' in body ? body.unread : 'they could not be copied';
  const draft = new Draft<{ value?: Json }>(response ? ResultSchema : ArgumentsSchema, {
    value: tryParseJson(shown),
  });
  const outcomeFor = (value: Json | undefined): Action | undefined => {
    if (stringifyJson(value) === stringifyJson(tryParseJson(shown))) return undefined;
    if (!response) return { type: 'rewrite', request: { body: stringifyJson(value ?? []) } };
    // Only a mock can take the place of an error, or give `undefined`.
    return shown === undefined || value === undefined
      ? { type: 'respond', json: value }
      : { type: 'rewrite', response: { body: stringifyJson(value) } };
  };
  return (
    <Form
      title={`Edit held ${response ? 'result' : 'call'} of ${describeRequest(request)}`}
      submitLabel="Release"
      draft={draft}
      footer={footer}
      onSubmit={({ value }) => ask('release', { id, action: outcomeFor(value) })}
    >
      <BodyField
        label={response ? 'Result' : 'Arguments'}
        path="value"
        kind="json"
        hint={shown === undefined ? `Not shown, as ${reason}. Nothing changes unless you type here` : KEPT}
      />
    </Form>
  );
}
