import type { JSX } from 'preact';
import * as v from 'valibot';
import type { PortableResponse } from '../../src/network/log/request-details.ts';
import type { WireData } from '../../src/network/messages/wire.ts';
import type { Action } from '../../src/rules/action.ts';
import { RequestChangesSchema } from '../../src/rules/faults/rewrite.ts';
import { diffHeaders, type HeaderChanges, toHeaderRecord, toHeaders } from '../../src/rules/headers.ts';
import type { Header, HttpRequest } from '../../src/rules/http.ts';
import { HeaderName, HeaderValues, Status } from '../../src/rules/http-schemas.ts';
import { hasLossyBody, ownHeaders } from '../../src/session/copy-as.ts';
import { ask, held } from '../../src/ui/store.ts';
import { BodyField } from './BodyField.tsx';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';
import { MoreFields, NumberField } from './fields.tsx';
import { heldCallForm } from './held-call-form.tsx';
import { PairsField } from './PairsField.tsx';
import { RequestFields, requestDraft } from './RequestFields.tsx';

const ResponseSchema = v.object({
  status: Status,
  headers: v.optional(v.record(HeaderName, HeaderValues)),
  body: v.optional(v.string()),
});

const MessageSchema = v.object({ body: v.optional(v.string()) });

export async function heldForm(id: number): Promise<JSX.Element> {
  const { request, response, message } = await ask('inspectHeld', { id });
  if (message) return messageForm(id, message.data);
  if (request.type === 'call') return heldCallForm(id, request, response, <StillHeld id={id} />);
  return response ? responseForm(id, response) : requestForm(id, request);
}

function requestForm(id: number, request: HttpRequest): JSX.Element {
  const lossy = hasLossyBody(request);
  const draft = new Draft(RequestChangesSchema, requestDraft(request));
  const release = ({
    url,
    method,
    headers,
    body = '',
  }: v.InferOutput<typeof RequestChangesSchema>): Promise<void> =>
    releaseWith(id, 'request', {
      url: ifChanged(request.url, url),
      method: ifChanged(request.method, method),
      headers: headerChanges(ownHeaders(request.headers), headers),
      body: ifChanged(lossy ? '' : (request.body ?? ''), body),
    });
  return (
    <Form
      title="Edit held request"
      submitLabel="Release"
      draft={draft}
      footer={<StillHeld id={id} />}
      onSubmit={release}
    >
      <RequestFields
        bodyHint={lossy ? 'A binary upload. It goes unchanged unless you type a body here' : undefined}
      />
    </Form>
  );
}

function responseForm(id: number, { status, headers, body = { text: '' } }: PortableResponse): JSX.Element {
  const text = 'text' in body ? body.text : '';
  const reason = 'unread' in body ? body.unread : 'it is binary';
  const draft = new Draft(ResponseSchema, { status, headers: toHeaderRecord(headers), body: text });
  const release = (edited: v.InferOutput<typeof ResponseSchema>): Promise<void> =>
    releaseWith(id, 'response', {
      status: ifChanged(status, edited.status),
      headers: headerChanges(headers, edited.headers),
      body: ifChanged(text, edited.body ?? ''),
    });
  return (
    <Form
      title="Edit held response"
      submitLabel="Release"
      draft={draft}
      footer={<StillHeld id={id} />}
      onSubmit={release}
    >
      <NumberField label="Status" path="status" />
      <BodyField
        label="Body"
        path="body"
        kind="text"
        hint={
          'text' in body
            ? undefined
            : `Not shown, as ${reason}. It goes unchanged unless you type a body here`
        }
      />
      <MoreFields title="Response headers" paths={[]}>
        <PairsField label="Headers" path="headers" />
      </MoreFields>
    </Form>
  );
}

function messageForm(id: number, data: WireData): JSX.Element {
  const text = typeof data === 'string' ? data : '';
  const draft = new Draft(MessageSchema, { body: text });
  const release = ({ body = '' }: v.InferOutput<typeof MessageSchema>): Promise<void> =>
    releaseWith(id, 'response', { body: ifChanged(text, body) });
  return (
    <Form
      title="Edit held message"
      submitLabel="Release"
      draft={draft}
      footer={<StillHeld id={id} />}
      onSubmit={release}
    >
      <BodyField
        label="Data"
        path="body"
        kind="text"
        hint={
          typeof data === 'string'
            ? undefined
            : 'It is binary. It goes unchanged unless you type here, and then as that text in UTF-8'
        }
      />
    </Form>
  );
}

function StillHeld({ id }: { id: number }): JSX.Element | null {
  return held.value.some((request) => request.id === id) ? null : (
    <span class="caution">This request is no longer held.</span>
  );
}

/** Only what was edited is sent, so that the rest arrives byte for byte. */
function releaseWith(id: number, side: 'request' | 'response', changes: object): Promise<void> {
  const edited = Object.values(changes).some((value) => value !== undefined);
  const action: Action | undefined = edited ? { type: 'rewrite', [side]: changes } : undefined;
  return ask('release', { id, action });
}

function ifChanged<Value>(before: Value, after: Value): Value | undefined {
  return before === after ? undefined : after;
}

function headerChanges(before: Header[], after: HeaderChanges | undefined): HeaderChanges | undefined {
  const changes = diffHeaders(before, toHeaders(after));
  return Object.keys(changes).length > 0 ? changes : undefined;
}
