import { batch, computed, effect, signal } from '@preact/signals';
import type { RequestView, Update } from '../../src/extension/messages.ts';
import { site } from '../../src/ui/store.ts';
import { leadOf } from '../../src/ui/url-parts.ts';
import { type Layout, orderOf, type SortKeys } from '../grid/columns.ts';
import type { RowSource } from '../grid/use-steady-rows.ts';
import { remembered } from '../shell/remembered.ts';
import { filter } from './list-choices.ts';
import { BY_ARRIVAL, RowList } from './row-list.ts';
import { statusText } from './row-status.ts';

/** A long list is filtered over several frames, so that typing stays smooth. */
const ROWS_PER_FRAME = 10_000;

const list = new RowList();
/** Those that are shown with their calls, and so have no rows. */
const preflights = new Map<number, RequestView>();

export const requests = signal(sourceOf({}));
export const dropped = signal(0);
export const requestLayout = remembered<Layout>('requestLayout', {});
export const selectedRequestId = signal<number | undefined>();

const SORT_KEYS: SortKeys<RequestView> = {
  Name: ({ url, operations }) => leadOf(url, operations?.names, site.peek()),
  Method: ({ method }) => method,
  Status: statusText,
  Type: ({ type }) => type,
  Size: ({ size }) => size ?? 0,
  Time: ({ startedAt, endedAt = Number.MAX_SAFE_INTEGER }) => endedAt - startedAt,
  Waterfall: ({ startedAt }) => startedAt,
};

const sort = computed(() => requestLayout.value.sort);

effect(() => {
  const slices = list.arrange(filter.value, orderOf(SORT_KEYS, sort.value, BY_ARRIVAL), ROWS_PER_FRAME);
  let frame = 0;
  const work = (): void => {
    if (slices.next().done) publish(true);
    else frame = requestAnimationFrame(work);
  };
  work();
  return () => cancelAnimationFrame(frame);
});

export function rowById(id: number | undefined): RequestView | undefined {
  return id === undefined ? undefined : (requests.value.get(id) ?? preflights.get(id));
}

export function applyLogUpdate({ snapshot, log }: Update): void {
  if (!log) return;
  batch(() => {
    if (snapshot) {
      list.clear();
      preflights.clear();
      selectedRequestId.value = undefined;
    }
    const paired = log.rows.filter(({ callId }) => callId !== undefined);
    for (const row of paired) preflights.set(row.id, row);
    for (const id of log.removed) preflights.delete(id);
    list.update(
      log.rows.filter(({ callId }) => callId === undefined),
      [...log.removed, ...paired.map(({ id }) => id)],
    );
    const wasCleared = log.removed.length > Math.max(0, log.dropped - dropped.value);
    dropped.value = log.dropped;
    publish(snapshot || wasCleared);
  });
}

function publish(isAfresh: boolean): void {
  requests.value = sourceOf(isAfresh ? {} : requests.peek().edition);
}

function sourceOf(edition: unknown): RowSource<RequestView> & Pick<RowList, 'size' | 'all'> {
  return {
    visible: list.visible,
    size: list.size,
    edition,
    get: (id) => list.get(id),
    all: () => list.all(),
  };
}
