import type { JSX } from 'preact';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { formatBytes, formatDuration } from '../../src/ui/format.ts';
import { Icon } from '../../src/ui/Icon.tsx';
import { Name } from '../../src/ui/Name.tsx';
import { useNow } from '../../src/ui/use-now.ts';
import type { Column } from '../grid/columns.ts';
import { rowById } from './request-store.ts';
import { hasFailed, liveStatus, statusText } from './row-status.ts';

export function useRequestColumns(inSight: RequestRow[]): Column<RequestRow>[] {
  const now = useNow(
    1000,
    inSight.some(({ endedAt }) => endedAt === undefined),
  );
  // Scaled to the rows in sight, so that bars stay readable however long the list has run.
  const from = Math.min(...inSight.map(({ startedAt }) => startedAt));
  const to = Math.max(...inSight.map(({ endedAt = now }) => endedAt));
  return [
    {
      name: 'Name',
      className: 'url',
      cell: (row) => <NameAndTags row={row} />,
      title: ({ url, byServiceWorker }) => (byServiceWorker ? `From a service worker: ${url}` : url),
    },
    { name: 'Method', className: 'method', fitsFrom: 0, cell: ({ method }) => method },
    { name: 'Status', className: 'status', fitsFrom: 0, cell: liveStatus, title: (row) => row.error },
    { name: 'Type', className: 'type', fitsFrom: 700, cell: ({ type }) => type },
    {
      name: 'Size',
      className: 'size number',
      fitsFrom: 700,
      cell: ({ source, size }) => source?.replace(/.* /, '') ?? (size === undefined ? '' : formatBytes(size)),
      title: ({ source }) => source,
    },
    {
      name: 'Time',
      className: 'time number',
      fitsFrom: 520,
      cell: ({ startedAt, endedAt = now }) => formatDuration(endedAt - startedAt),
    },
    { name: 'Waterfall', className: 'waterfall', fitsFrom: 880, cell: (row) => bar(row, from, to, now) },
  ];
}

function NameAndTags({ row }: { row: RequestRow }): JSX.Element {
  const preflight = rowById(row.preflightId);
  return (
    <>
      {row.byServiceWorker && <Icon name="worker" />}
      <Name url={row.url} operations={row.operations?.names} />
      {preflight && (
        <span
          class={hasFailed(preflight) ? 'preflight failure' : 'preflight muted'}
          title={`CORS preflight: ${statusText(preflight)}`}
        >
          <Icon name={hasFailed(preflight) ? 'warning' : 'preflight'} />
          <span>Preflight {statusText(preflight)}</span>
        </span>
      )}
      {row.warning && (
        <span class="tag warned" title={row.warning}>
          Problem
        </span>
      )}
      {row.effects?.map(({ tag, sentence }) => (
        <span key={sentence} class="tag" title={sentence}>
          {tag}
        </span>
      ))}
    </>
  );
}

/** Light while waiting for the response, solid while it downloads. */
function bar(row: RequestRow, from: number, to: number, now: number): JSX.Element {
  const { startedAt, endedAt = now, respondedAt = endedAt } = row;
  const percent = (ms: number, of: number): string => `${(100 * Math.max(0, ms)) / Math.max(of, 1)}%`;
  const style = {
    marginLeft: percent(startedAt - from, to - from),
    width: percent(endedAt - startedAt, to - from),
    '--waited': percent(respondedAt - startedAt, endedAt - startedAt),
  };
  return <i style={style} />;
}
