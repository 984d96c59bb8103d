import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Json } from '../../src/base/json.ts';
import type { Moment } from '../../src/session/timeline.ts';
import { DirectionIcon } from '../../src/ui/DirectionIcon.tsx';
import { formatDuration } from '../../src/ui/format.ts';
import { LongList } from '../../src/ui/LongList.tsx';
import { runJob } from '../../src/ui/run-job.ts';
import { BodyView } from '../details/BodyView.tsx';
import { Facts, headerFacts, Section } from '../details/Facts.tsx';
import { JsonTree } from '../details/JsonTree.tsx';
import { hasWords, SearchBox } from '../shell/SearchBox.tsx';
import { Timeline } from '../shell/Timeline.tsx';
import { useAnswer } from '../shell/use-answer.ts';

export function SessionTimeline({ id, moments }: { id: string; moments: Moment[] }): JSX.Element {
  const filter = useSignal('');
  const [selected, select] = useState<string>();
  const shown = moments.filter(({ kind, text }) => hasWords(`${kind} ${text}`, filter.value));
  return (
    <div class="split">
      <div class="pane">
        <div class="toolbar">
          <SearchBox label="Filter timeline" text={filter} />
        </div>
        <Timeline
          label="Timeline"
          moments={shown}
          empty="Nothing fits the filter."
          since={moments[0]?.at}
          selected={selected}
          onSelect={select}
        />
      </div>
      {selected && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the keyboard
        <section class="pane page" aria-label="Details" tabIndex={0}>
          <MomentDetails key={selected} id={id} moment={selected} />
        </section>
      )}
    </div>
  );
}

function MomentDetails({ id, moment }: { id: string; moment: string }): JSX.Element {
  const { value, error } = useAnswer(() => runJob('moment', [id, moment]), []);
  if (!value) return <p class="empty">{error ?? 'Loading…'}</p>;
  if ('event' in value) {
    const { event } = value;
    const shown =
      event?.kind === 'command' && event.secret
        ? {
            ...event,
            command: {
              ...event.command,
              ['text' in event.command ? 'text' : 'value']: '(a password)',
            },
          }
        : event;
    return (
      <div class="padded">
        {event?.kind === 'error' ? <pre>{event.text}</pre> : <JsonTree value={shown as Json} />}
      </div>
    );
  }
  const { request, response, time, _faultline, _webSocketMessages: messages } = value.entry;
  return (
    <>
      <Facts
        title="General"
        facts={[
          ['Request', `${request.method} ${request.url}`],
          ['Status', response.status > 0 ? String(response.status) : String(response._error ?? 'failed')],
          ['Time', formatDuration(time)],
          ['Faults', _faultline?.faults.join('; ')],
        ]}
      />
      {request.postData?.text && (
        <Section title="Request body">
          <BodyView body={{ text: request.postData.text }} type="" />
        </Section>
      )}
      {messages ? (
        <Section title="Messages">
          <LongList label="Messages" items={messages.map((message, index) => ({ ...message, index }))}>
            {({ type, opcode, data, index }) => (
              <li key={index} class="data clip" title={data.slice(0, 2000)}>
                <DirectionIcon direction={type === 'send' ? 'out' : 'in'} />{' '}
                {opcode === 2 ? '(binary)' : data.slice(0, 300)}
              </li>
            )}
          </LongList>
        </Section>
      ) : (
        <Section title="Response body">
          <BodyView body={value.body} type={response.content.mimeType} />
        </Section>
      )}
      <Facts title="Response headers" facts={headerFacts(response.headers)} />
      <Facts title="Request headers" facts={headerFacts(request.headers)} />
    </>
  );
}
