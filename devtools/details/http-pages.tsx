import type { JSX } from 'preact';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import { mediaType } from '../../src/rules/headers.ts';
import { askResponseBody } from '../requests/earlier-requests.ts';
import { statusText } from '../requests/row-status.ts';
import { useAnswer } from '../shell/use-answer.ts';
import { BodyView } from './BodyView.tsx';
import { Facts, headerFacts, Section } from './Facts.tsx';

export function HeadersPage({
  row,
  request,
  response,
  errorDetail,
  hops,
  preflight,
}: RequestDetails): JSX.Element {
  const tls = response?.tls;
  const day = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, 10);
  const phrase = response?.status === row.status ? response?.statusText : '';
  return (
    <>
      <Facts
        title="General"
        facts={[
          ['URL', request.url],
          ['Method', request.method],
          ['Status', row.status ? `${row.status} ${phrase}` : statusText(row)],
          ['Failure', row.error && [row.error, errorDetail].filter(Boolean).join(': ')],
          ['Served from', row.source],
          ['Remote address', response?.remoteAddress],
          ['Protocol', response?.protocol],
        ]}
      />
      <Facts
        title="Redirect chain"
        facts={hops.map((hop) => [
          `${statusText(hop)}${hop.id === row.id ? ' (this one)' : ''}`,
          `${hop.method} ${hop.url}`,
        ])}
      />
      {preflight && (
        <Facts
          title="CORS preflight"
          facts={[
            ['Status', `OPTIONS ${statusText(preflight.row)}`],
            ['Faultline', preflight.row.effects?.map(({ sentence }) => sentence).join('. ')],
            ...headerFacts(preflight.headers),
          ]}
        />
      )}
      <Facts title="Response headers" facts={headerFacts(response?.headers)} />
      <Facts title="Request headers" facts={headerFacts(request.headers)} />
      {tls && (
        <Facts
          title="TLS"
          facts={[
            ['Protocol', tls.protocol],
            ['Cipher', tls.cipher],
            ['Subject', tls.subjectName],
            ['Other names', tls.sanList.join(', ')],
            ['Issuer', tls.issuer],
            ['Valid', `${day(tls.validFrom)} to ${day(tls.validTo)}`],
          ]}
        />
      )}
    </>
  );
}

export function PayloadPage({ request: { url, headers, body } }: RequestDetails): JSX.Element {
  const query = [...(URL.parse(url)?.searchParams ?? [])];
  const type = mediaType(headers);
  if (query.length === 0 && !body) return <p class="empty">This request has no query and no body.</p>;
  return (
    <>
      <Facts title="Query" facts={query} />
      {body && type === 'application/x-www-form-urlencoded' && (
        <Facts title="Form" facts={[...new URLSearchParams(body)]} />
      )}
      {body && (
        <Section title="Request body">
          <BodyView body={{ text: body }} type={type} />
        </Section>
      )}
    </>
  );
}

export function ResponsePage({ row, response }: RequestDetails): JSX.Element {
  const { value: body, error } = useAnswer(() => askResponseBody(row.id), [row.id, row.status, row.endedAt]);
  if (!body) return <p class="empty">{error ?? 'Loading…'}</p>;
  return (
    <div class="padded">
      <BodyView body={body} type={response?.mimeType ?? ''} />
    </div>
  );
}
