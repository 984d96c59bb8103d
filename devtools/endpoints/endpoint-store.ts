import { computed, signal } from '@preact/signals';
import type { EndpointsView, Update } from '../../src/extension/messages.ts';
import type { EndpointRow } from '../../src/network/endpoints/endpoint-rows.ts';
import { site } from '../../src/ui/store.ts';
import { leadOf } from '../../src/ui/url-parts.ts';
import { activeRules, targetOfEndpoint } from '../faults/fault-target.ts';
import { type Layout, orderOf, type SortKeys } from '../grid/columns.ts';
import type { RowSource } from '../grid/use-steady-rows.ts';
import { filter } from '../requests/list-choices.ts';
import type { Filterable } from '../requests/row-filter.ts';
import { statusText } from '../requests/row-status.ts';
import { remembered } from '../shell/remembered.ts';
import { methodOf, operationListOf, urlOf } from './endpoint-name.ts';

const SORT_KEYS: SortKeys<EndpointRow> = {
  Name: (row) => leadOf(urlOf(row), operationListOf(row), site.peek()),
  Method: methodOf,
  Calls: ({ calls }) => calls,
  Status: ({ last }) => (last ? statusText(last) : ''),
  'Usual time': ({ usualMs }) => usualMs ?? 0,
};

export const allEndpoints = signal<EndpointsView>({ rows: [], dropped: 0 });
export const endpointLayout = remembered<Layout>('endpointLayout', {});
export const selectedEndpointId = signal<number | undefined>();

const sort = computed(() => endpointLayout.value.sort);
const listEdition = computed(() => allEndpoints.value.edition);
const edition = computed(() => [listEdition.value, filter.value, sort.value]);
const byId = computed(() => new Map(allEndpoints.value.rows.map((row) => [row.id, row])));

export const endpoints = computed(
  (): RowSource<EndpointRow> => ({
    visible: allEndpoints.value.rows
      .filter((row) => filter.value(toFilterable(row)))
      .sort(orderOf(SORT_KEYS, sort.value, (one, other) => one.id - other.id)),
    get: (id) => byId.value.get(id),
    edition: edition.value,
  }),
);

listEdition.subscribe(() => {
  selectedEndpointId.value = undefined;
});

export function applyEndpointsUpdate({ endpoints: view }: Update): void {
  if (view) allEndpoints.value = view;
}

/** Here "Faulted" means that a fault is on. */
function toFilterable(row: EndpointRow): Filterable {
  const { last } = row;
  const [names, active] = [operationListOf(row), activeRules(targetOfEndpoint(row))];
  return {
    ...{
      url: urlOf(row),
      method: methodOf(row),
      type: last?.type ?? (row.endpoint?.call ? 'call' : 'fetch'),
      status: last?.status,
      error: last?.error,
    },
    operations: names && { names },
    effects: active.length > 0 ? active : undefined,
  };
}
