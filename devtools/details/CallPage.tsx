import type { JSX } from 'preact';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import { callNameOf } from '../../src/rules/calls.ts';
import { formatDuration } from '../../src/ui/format.ts';
import { ask } from '../../src/ui/store.ts';
import { liveStatus, statusText } from '../requests/row-status.ts';
import { useAnswer } from '../shell/use-answer.ts';
import { BodyView } from './BodyView.tsx';
import { Facts, Section } from './Facts.tsx';

/** The call of a `faultable` function: its arguments as the app gave them, and what the app got. */
export function CallPage({ row, request, note }: RequestDetails): JSX.Element {
  const { status, error, startedAt, endedAt } = row;
  const hasThrown = statusText(row) === 'threw';
  return (
    <>
      <Facts
        title="General"
        facts={[
          ['Function', callNameOf(request.url)],
          ['Called from', request.caller],
          ['Outcome', hasThrown && !error ? `threw, with status ${status}` : liveStatus(row)],
          ['Error', error === statusText(row) ? undefined : error],
          ['Time', endedAt === undefined ? undefined : formatDuration(endedAt - startedAt)],
        ]}
      />
      {request.body !== undefined && (
        <Section title="Arguments">
          <BodyView body={{ text: request.body }} type="" />
        </Section>
      )}
      {status !== undefined && !error && (
        <Section title={hasThrown ? 'Fields of the error' : 'Result'}>
          <Result id={row.id} />
        </Section>
      )}
      {note && <p class="padded muted">{note}</p>}
    </>
  );
}

function Result({ id }: { id: number }): JSX.Element {
  const { value: body, error } = useAnswer(() => ask('responseBody', { id }), [id]);
  if (!body) return <p class="muted">{error ?? 'Loading…'}</p>;
  if ('unread' in body) return <p class="muted">The result is not kept: {body.unread}.</p>;
  return 'text' in body && body.text === '' ? <pre>undefined</pre> : <BodyView body={body} type="" />;
}
