import type { JSX } from 'preact';
import type { EndpointRow } from '../../src/network/endpoints/endpoint-rows.ts';
import { formatDuration } from '../../src/ui/format.ts';
import { Icon } from '../../src/ui/Icon.tsx';
import { Name } from '../../src/ui/Name.tsx';
import { attempt } from '../../src/ui/toasts.ts';
import { activeRules, switchOffTitle, targetOfEndpoint } from '../faults/fault-target.ts';
import type { Column } from '../grid/columns.ts';
import { liveStatus } from '../requests/row-status.ts';
import { switchOffRules } from '../rules/rule-actions.ts';
import { methodOf, operationListOf, urlOf } from './endpoint-name.ts';

const COUNT = new Intl.NumberFormat('en', { notation: 'compact' });

export const ENDPOINT_COLUMNS: Column<EndpointRow>[] = [
  {
    name: 'Name',
    className: 'url',
    cell: (row) => <NameAndFaults row={row} />,
    title: (row) => [urlOf(row), row.endpoint?.kind, row.endpoint?.operation].filter(Boolean).join('\n'),
  },
  { name: 'Method', className: 'method', fitsFrom: 0, cell: methodOf },
  {
    name: 'Calls',
    className: 'calls number',
    fitsFrom: 380,
    cell: ({ calls }) => COUNT.format(calls),
  },
  {
    name: 'Status',
    className: 'status',
    fitsFrom: 0,
    cell: ({ last }) => last && liveStatus(last),
    title: ({ last }) => (last ? `The last call: ${liveStatus(last)}` : 'Not called yet'),
  },
  {
    name: 'Usual time',
    className: 'usual-time number',
    fitsFrom: 520,
    cell: ({ usualMs }) => usualMs !== undefined && formatDuration(usualMs),
    title: () => 'The median of its latest calls that no fault touched',
  },
];

function NameAndFaults({ row }: { row: EndpointRow }): JSX.Element {
  return (
    <>
      {row.endpoint ? (
        <Name url={urlOf(row)} operations={operationListOf(row)} />
      ) : (
        <span class="grow clip muted">{urlOf(row)}</span>
      )}
      {activeRules(targetOfEndpoint(row)).map((view) => (
        <button
          key={view.rule.id}
          type="button"
          class={view.caution || view.hiddenBy ? 'tag warned' : 'tag'}
          // The keyboard has it in the row's menu.
          tabIndex={-1}
          title={switchOffTitle(view)}
          onClick={() => attempt(() => switchOffRules([view]))}
        >
          <span class={view.hiddenBy ? 'clip struck' : 'clip'}>
            {view.tag.replace(/^Mock /, '')}
            {(view.isPartial || view.rule.when) && ' some'}
          </span>
          <Icon name="close" />
        </button>
      ))}
    </>
  );
}
