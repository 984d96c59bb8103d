import type { JSX } from 'preact';
import * as v from 'valibot';
import { fromBase64, toBase64 } from '../../src/base/bytes.ts';
import { InputError } from '../../src/base/errors.ts';
import { fromHex, toHex } from '../../src/base/hex.ts';
import { convert } from '../../src/base/parse.ts';
import { Count, Text } from '../../src/base/schemas.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { CloseSchema } from '../../src/rules/faults/close.ts';
import { isSocketIo } from '../../src/rules/messages/socket-io.ts';
import { endConnection } from '../../src/ui/end-connection.ts';
import { ask } from '../../src/ui/store.ts';
import type { FaultTarget } from '../faults/fault-target.ts';
import { addMessageFault } from '../messages/message-faults.ts';
import { BodyField } from './BodyField.tsx';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';
import { CheckField, NumberField, SelectField, TextField } from './fields.tsx';

const USUAL_CUT = 10;

const CutAfterSchema = v.object({ count: Count });

const ComposeSchema = v.pipe(
  v.object({ data: v.optional(v.string(), ''), event: v.optional(Text), isBinary: v.optional(v.boolean()) }),
  convert(({ data, event, isBinary }) => {
    if (!isBinary) return { body: data, event };
    const bytes = fromHex(data);
    if (!bytes) throw new InputError('Binary data must be pairs of hex digits, such as 0a ff');
    return { base64: toBase64(bytes), event };
  }),
);

export function CloseFields({ path = '' }: { path?: string }): JSX.Element {
  return (
    <>
      <NumberField
        label="Code"
        path={`${path}code`}
        placeholder="1000"
        hint="1001 is going away, 1011 a server error, and 4000 to 4999 are the app’s own"
      />
      <TextField label="Reason" path={`${path}reason`} />
    </>
  );
}

export function closeForm({ id }: RequestRow): JSX.Element {
  return (
    <Form
      title="Close with a code"
      submitLabel="Close it"
      draft={new Draft(CloseSchema, { type: 'close', code: 1011 })}
      onSubmit={(close) => endConnection(id, close)}
    >
      <CloseFields />
    </Form>
  );
}

export function cutAfterForm(target: FaultTarget, { messages = 0, endedAt }: RequestRow): JSX.Element {
  // Half of an answer that has ended is the middle of the next.
  const count = endedAt !== undefined && messages > 1 ? messages >> 1 : USUAL_CUT;
  const save = ({ count: skip }: v.InferOutput<typeof CutAfterSchema>): Promise<void> =>
    addMessageFault(target, {}, { type: 'fail' }, { skip, times: 1 });
  return (
    <Form
      title="Cut after N messages"
      submitLabel="Save"
      draft={new Draft(CutAfterSchema, { count })}
      onSubmit={save}
    >
      <NumberField
        label="Messages"
        path="count"
        hint="This many more arrive. It cuts once, so that you can see the app recover"
      />
    </Form>
  );
}

export async function dropKindForm(target: FaultTarget, { id }: RequestRow): Promise<JSX.Element> {
  const kinds = await ask('messageKinds', { id });
  if (kinds.length === 0)
    throw new InputError('None of its messages is in the list, so there is no kind to choose');
  const draft = new Draft(v.object({ index: v.optional(Count, 0) }), {});
  const save = ({ index }: { index: number }): Promise<void> =>
    addMessageFault(target, kinds[index]?.filter ?? {}, { type: 'block' });
  return (
    <Form title="Drop this kind of message" submitLabel="Save" draft={draft} onSubmit={save}>
      <SelectField label="Kind" path="index" options={kinds.map(({ words }, index) => [words, index])} />
    </Form>
  );
}

/** With a message's id, it starts from that message. */
export async function composeForm(
  { id, type, url, mimeType }: RequestRow,
  messageId?: number,
): Promise<JSX.Element> {
  const message = messageId === undefined ? undefined : await ask('message', { id, messageId });
  const data = message?.edited ?? message?.data ?? '';
  const isEvents = type === 'eventsource' || mimeType === 'text/event-stream';
  const draft = new Draft(ComposeSchema, {
    ...(typeof data === 'string' ? { data } : { data: toHex(fromBase64(data.base64)), isBinary: true }),
    event: isEvents && message?.event !== 'message' ? message?.event : undefined,
  });
  const direction = message?.direction ?? 'in';
  const takesName = type === 'websocket' && isSocketIo(url) && !message;
  return (
    <Form
      title={message ? 'Edit and send again' : 'Compose a message'}
      submitLabel={direction === 'in' ? 'Send to the page' : 'Send to the server'}
      draft={draft}
      onSubmit={(composed) => ask('sendMessage', { id, direction, message: composed })}
    >
      {(isEvents || takesName) && (
        <TextField
          label="Event"
          path="event"
          placeholder={isEvents ? 'message' : undefined}
          hint={takesName ? 'With a name, the data is that event’s argument' : undefined}
        />
      )}
      <BodyField label="Data" path="data" kind="text" />
      {!isEvents && <CheckField label="Binary, in hex" path="isBinary" />}
    </Form>
  );
}
