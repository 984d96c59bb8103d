import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';
import type {
  PortableBody,
  PortableResponse,
  RequestDetails,
} from '../../src/network/log/request-details.ts';
import { diffHeaders, headerValue, mediaType } from '../../src/rules/headers.ts';
import { describeRequest, type Header, type HttpRequest } from '../../src/rules/http.ts';
import { ask, rules } from '../../src/ui/store.ts';
import { useAnswer } from '../shell/use-answer.ts';
import { BodyView } from './BodyView.tsx';
import { Section } from './Facts.tsx';

interface Side {
  line: string;
  headers: Header[];
  body?: PortableBody;
}

const REQUEST_WORDS = {
  noun: 'request',
  sent: 'Request',
  received: 'Response',
  notAsked: 'The server was not asked',
  requestSide,
  responseSide: (response: PortableResponse): Side => ({ ...response, line: String(response.status) }),
};

const CALL_WORDS: typeof REQUEST_WORDS = {
  noun: 'call',
  sent: 'Arguments',
  received: 'Result',
  notAsked: 'The function was not run',
  requestSide: (request) => ({ ...requestSide(request), line: describeRequest(request) }),
  responseSide: ({ status, body }) => ({ line: status < 400 ? 'returned' : 'threw', headers: [], body }),
};

/** What Faultline did to a request, and why each other rule left it alone. */
export function ProofPage({
  row,
  request,
  warnings,
  isFromDevTools,
  sent,
  received,
  delivered,
}: RequestDetails): JSX.Element {
  const { value: explanation } = useAnswer(() => ask('explain', { id: row.id }), [row, rules.value]);
  const words = row.type === 'call' ? CALL_WORDS : REQUEST_WORDS;
  const sideOf = (response?: PortableResponse): Side | undefined => response && words.responseSide(response);
  const failure = row.error ? { line: row.error, headers: [] } : undefined;
  return (
    <>
      <Section title="Fired">
        {row.effects ? (
          <ul>
            {row.effects.map(({ tag, sentence }) => (
              <li key={sentence}>
                <span class="tag">{tag}</span> {sentence}
              </li>
            ))}
          </ul>
        ) : (
          <p class="muted">
            {isFromDevTools
              ? 'Only DevTools saw this request, so whether a rule touched it is not known.'
              : `No rule touched this ${words.noun}.`}
          </p>
        )}
        {warnings.map((warning) => (
          <p key={warning} class="caution">
            {warning}
          </p>
        ))}
        {explanation?.limit && <p class="caution">Limited reach: {explanation.limit}.</p>}
        {explanation?.note && <p class="muted">{explanation.note}</p>}
      </Section>
      {sent && (
        <Comparison title={words.sent} before={words.requestSide(request)} after={words.requestSide(sent)} />
      )}
      {(received || delivered) && (
        <Comparison
          title={words.received}
          before={sideOf(received) ?? { line: words.notAsked, headers: [] }}
          after={sideOf(delivered) ?? failure}
        />
      )}
      {explanation && explanation.passes.length > 0 && (
        <Section title="Did not fire">
          <ul class="passes">
            {explanation.passes.map(({ ruleId, sentence, reasons }) => (
              <li key={ruleId}>
                {sentence}
                {reasons.map((reason) => (
                  <p key={reason} class="muted">
                    {reason}
                  </p>
                ))}
              </li>
            ))}
          </ul>
          {explanation.more > 0 && (
            <p class="muted">And {plural(explanation.more, 'rule')} further from matching.</p>
          )}
        </Section>
      )}
    </>
  );
}

function requestSide({ method, url, headers, body }: HttpRequest): Side {
  return { line: `${method} ${url}`, headers, body: body ? { text: body } : undefined };
}

function Comparison({ title, before, after }: { title: string; before?: Side; after?: Side }): JSX.Element {
  const changed = Object.keys(diffHeaders(before?.headers ?? [], after?.headers ?? []));
  const column = (name: string, side: Side | undefined): JSX.Element => (
    <section aria-label={`${title} ${name.toLowerCase()}`}>
      <h3>{name}</h3>
      <pre>
        {side?.line ?? 'Nothing yet'}
        {changed.flatMap((header) => {
          const value = headerValue(side?.headers ?? [], header);
          return value === undefined ? [] : `\n${header}: ${value}`;
        })}
      </pre>
      {side?.body && <BodyView body={side.body} type={mediaType(side.headers)} />}
    </section>
  );
  return (
    <Section title={title}>
      <div class="comparison">
        {column('Before', before)}
        {column('After', after)}
      </div>
    </Section>
  );
}
