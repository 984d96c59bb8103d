import type { JSX } from 'preact';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import { formatDuration } from '../../src/ui/format.ts';

type Span = [name: string, from: number, to: number];

export function TimingPage(details: RequestDetails): JSX.Element {
  const { startedAt, endedAt } = details.row;
  const total = (endedAt ?? Date.now()) - startedAt;
  const percent = (ms: number): string => `${(100 * ms) / Math.max(total, 1)}%`;
  return (
    <table class="timing">
      <tbody>
        {[...spansOf(details, total), [endedAt ? 'Total' : 'So far', 0, total] satisfies Span].map(
          ([name, from, to]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>
                <i style={{ marginLeft: percent(from), width: percent(to - from) }} />
              </td>
              <td>{formatDuration(to - from)}</td>
            </tr>
          ),
        )}
      </tbody>
    </table>
  );
}

function spansOf({ row, response, queuedMs }: RequestDetails, total: number): Span[] {
  if (row.respondedAt === undefined) return [];
  const responded = Math.min(row.respondedAt - row.startedAt, total);
  const download: Span = ['Download', responded, total];
  const timing = response?.timing;
  if (!timing) return [['Waiting', 0, responded], download];
  // The network's own times count from when it got the request, after any hold or delay.
  const start = Math.max(0, Math.min(queuedMs, responded));
  const network: Span[] = [
    ['DNS', timing.dnsStart, timing.dnsEnd],
    ['Connecting', timing.connectStart, timing.connectEnd],
    ['TLS', timing.sslStart, timing.sslEnd],
    ['Sending', timing.sendStart, timing.sendEnd],
    ['Waiting', timing.sendEnd, timing.receiveHeadersEnd],
  ];
  const measured = network
    .filter(([, from]) => from >= 0)
    .map(([name, from, to]): Span => [name, start + from, start + to]);
  return [['Queued or held', 0, start], ...measured, download];
}
