import type { JSX } from 'preact';
import { held } from '../../src/ui/store.ts';
import { useNow } from '../../src/ui/use-now.ts';
import { openMenu } from '../shell/Menu.tsx';
import { ROW_HEIGHT, useVirtualRows } from '../shell/use-virtual-rows.ts';
import { Row } from './Row.tsx';
import { rows, selectedId, selectedRow, selectRow } from './request-store.ts';
import { rowMenu } from './row-menu.tsx';

const COLUMNS = ['Method', 'URL', 'Status', 'Rule', 'Type', 'Size', 'Time', 'Waterfall', 'Faults'];

export function RequestTable(): JSX.Element {
  const { list } = rows.value;
  const { scroller, items, scrollTo } = useVirtualRows(list.visible.length, { headerHeight: ROW_HEIGHT });
  const inSight = items.flatMap(({ index }) => list.visible[index] ?? []);
  const now = useNow(
    1000,
    inSight.some(({ endedAt }) => endedAt === undefined),
  );
  // Scaled to the rows in sight, so that bars stay readable however long the list has run.
  const span = {
    from: Math.min(...inSight.map(({ startedAt }) => startedAt)),
    to: Math.max(...inSight.map(({ endedAt = now }) => endedAt)),
  };
  const heldIds = new Set(held.value.map(({ rowId }) => rowId));
  const activeId = inSight.some(({ id }) => id === selectedId.value)
    ? `request-${selectedId.value}`
    : undefined;

  const onKeyDown = (event: KeyboardEvent): void => {
    const row = selectedRow.value;
    const at = row ? list.positionOf(row.id) : -1;
    const last = list.visible.length - 1;
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 10, PageUp: at - 10, Home: 0, End: last }[
      event.key
    ];
    if (to !== undefined) {
      const index = Math.max(0, Math.min(to, last));
      selectRow(list.visible[index]?.id);
      scrollTo(index);
    } else if (row && event.key === 'Escape') selectRow(undefined);
    else if (row && event.target === event.currentTarget && ['Enter', 'ContextMenu'].includes(event.key)) {
      openMenu(event, () => rowMenu(row), document.getElementById(activeId ?? ''));
    } else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div class="table" ref={scroller}>
      <table
        // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA's grid pattern is a table with this role
        role="grid"
        aria-label="Requests"
        aria-rowcount={list.visible.length + 1}
        aria-activedescendant={activeId}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <thead>
          <tr class="row head" aria-rowindex={1}>
            {COLUMNS.map((name) => (
              <th key={name} scope="col" class={name === 'Rule' ? 'rule-tags' : name.toLowerCase()}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody style={{ height: `${list.visible.length * ROW_HEIGHT}px` }}>
          {items.map(({ index, key }) => {
            const row = list.visible[index];
            return (
              row && (
                <Row key={key} row={row} index={index} isHeld={heldIds.has(row.id)} span={span} now={now} />
              )
            );
          })}
        </tbody>
      </table>
      {list.visible.length === 0 && (
        <p class="empty">
          {list.size > 0
            ? 'No request fits the filter. Clear it, or choose All.'
            : 'Use the page or reload it, and its requests appear here.'}
        </p>
      )}
    </div>
  );
}
