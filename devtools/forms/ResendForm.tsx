import type { JSX } from 'preact';
import { ResendSchema } from '../../src/extension/intents.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { hasLossyBody } from '../../src/session/copy-as.ts';
import { ask } from '../../src/ui/store.ts';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';
import { CheckField } from './fields.tsx';
import { RequestFields, requestDraft } from './RequestFields.tsx';

export async function resendForm({ id }: RequestRow): Promise<JSX.Element> {
  const { request } = await ask('details', { id });
  const draft = new Draft(ResendSchema, {
    ...requestDraft(request),
    asNavigation: request.type === 'document',
  });
  return (
    <Form title="Resend" submitLabel="Send" draft={draft} onSubmit={(resend) => ask('resend', resend)}>
      <RequestFields
        bodyHint={
          hasLossyBody(request) ? 'The original was a binary upload, which cannot be resent' : undefined
        }
      />
      <CheckField label="As a navigation" path="asNavigation" hint="The tab shows the response" />
    </Form>
  );
}
