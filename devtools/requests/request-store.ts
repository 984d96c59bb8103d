import { batch, computed, effect, signal } from '@preact/signals';
import type { Update } from '../../src/extension/messages.ts';
import { rowFilter } from './row-filter.ts';
import { RowList } from './row-list.ts';

const list = new RowList();

/** Wrapped anew on each change, since the list is changed in place. */
export const rows = signal({ list });
export const dropped = signal(0);
export const filterText = signal('');
export const filterKind = signal('All');
export const selectedId = signal<number | undefined>();
export const selectedRow = computed(() => rows.value.list.get(selectedId.value));

effect(() => {
  list.setFilter(rowFilter(filterText.value, filterKind.value));
  rows.value = { list };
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
