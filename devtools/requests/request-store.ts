import { batch, computed, effect, signal } from '@preact/signals';
import type { Update } from '../../src/extension/messages.ts';
import { rowFilter } from './row-filter.ts';
import { RowList } from './row-list.ts';

/** A long list is filtered over several frames, so that typing stays smooth. */
const ROWS_PER_FRAME = 10_000;

const list = new RowList();

/** Wrapped anew on each change, since the list is changed in place. */
export const rows = signal({ list });
export const dropped = signal(0);
export const filterText = signal('');
export const filterKind = signal('All');
export const selectedId = signal<number | undefined>();
export const selectedRow = computed(() => rows.value.list.get(selectedId.value));

effect(() => {
  const slices = list.refilter(rowFilter(filterText.value, filterKind.value), ROWS_PER_FRAME);
  let frame = 0;
  const work = (): void => {
    if (slices.next().done) rows.value = { list };
    else frame = requestAnimationFrame(work);
  };
  work();
  return () => cancelAnimationFrame(frame);
});

export function selectRow(id: number | undefined): void {
  selectedId.value = id;
}

export function applyLogUpdate({ snapshot, log }: Update): void {
  if (!log) return;
  batch(() => {
    if (snapshot) {
      list.clear();
      selectRow(undefined);
    }
    list.update(log.rows, log.removed);
    dropped.value = log.dropped;
    rows.value = { list };
  });
}
