import type { Signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { IconButton } from '../../src/ui/Icon.tsx';
import { type MenuGroup, openMenu } from '../shell/Menu.tsx';
import { ROW_HEIGHT, useVirtualRows } from '../shell/use-virtual-rows.ts';
import { type Column, type Layout, shownColumns } from './columns.ts';
import { focusGrid } from './focus-grid.ts';
import { GridHeader } from './GridHeader.tsx';
import { rowAfterKey } from './row-after-key.ts';
import './grid.css';
import { type RowSource, useSteadyRows } from './use-steady-rows.ts';
import { useWidth } from './use-width.ts';

interface GridProps<Row> {
  label: string;
  source: RowSource<Row>;
  /** A hook, given the rows in sight, which some cells are scaled to. */
  useColumns(inSight: Row[]): Column<Row>[];
  layout: Signal<Layout>;
  selectedId: Signal<number | undefined>;
  /** Whether it keeps to its end as rows come. */
  follows?: boolean;
  /** False where the order is the point. */
  isSortable?: boolean;
  classOf(row: Row): string;
  /** The buttons at a row's end. Only the selected row's are in the tab order. */
  buttons(row: Row, tabIndex: number): ComponentChildren;
  menu(row: Row): MenuGroup[];
  /** Says whether it took the key. */
  onKey(row: Row, key: string): boolean;
  empty: ComponentChildren;
}

/** A table of any length, whose rows stay where they are while the pointer is on them. */
export function Grid<Row extends { id: number }>(props: GridProps<Row>): JSX.Element {
  const { label, layout, selectedId, useColumns } = props;
  const { sort, widths } = layout.value;
  const { rows, isPinned, pin, unpin } = useSteadyRows(props.source);
  const { scroller, items, scrollTo } = useVirtualRows(rows.length, {
    headerHeight: ROW_HEIGHT,
    follows: props.follows === true,
    isPaused: isPinned || sort !== undefined || props.source.get(selectedId.value ?? -1) !== undefined,
  });
  const width = useWidth(scroller);
  const inSight = items.flatMap(({ index }) => rows[index] ?? []);
  const columns = useColumns(inSight);
  const shown = shownColumns(columns, layout.value, width);
  const elementId = (id: number | undefined): string => `${label}-${id}`;
  const pressedId = useRef<number>(undefined);
  useLayoutEffect(() => void (sort && scroller.current?.scrollTo(0, 0)), [sort]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, target, currentTarget } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const row = rows.find((each) => each && each.id === selectedId.value);
    const next = rowAfterKey(rows, row, key);
    if (next) {
      const index = rows.indexOf(next);
      selectedId.value = next.id;
      // A row's button can be gone after the scroll, and the focus with it.
      focusGrid(scroller.current);
      // The details that open beside the table take room from it.
      requestAnimationFrame(() => requestAnimationFrame(() => scrollTo(index)));
      scrollTo(index);
    } else if (!row) return;
    else if (key === 'Escape') selectedId.value = undefined;
    else if (target === currentTarget && ['Enter', 'ContextMenu'].includes(key))
      openMenu(event, () => props.menu(row), document.getElementById(elementId(row.id)));
    else if (event.repeat || !props.onKey(row, key)) return;
    event.preventDefault();
    event.stopPropagation();
  };

  const drawRow = (row: Row, index: number, key: number): JSX.Element => {
    const isSelected = selectedId.value === row.id;
    const showMenu = (event: Event): void => openMenu(event, () => props.menu(row));
    return (
      <tr
        key={key}
        id={elementId(row.id)}
        class={`row ${index % 2 ? 'odd' : ''} ${props.classOf(row)}`}
        aria-rowindex={index + 2}
        aria-selected={isSelected}
        style={{ top: `${index * ROW_HEIGHT}px` }}
        onPointerDown={() => {
          pressedId.current = row.id;
        }}
        // Elements are reused, so after a reload the one that was pressed can hold another row.
        onClickCapture={(event) =>
          event.detail > 0 && pressedId.current !== row.id && event.stopPropagation()
        }
        onClick={({ target }) => {
          if (!(target instanceof Element && target.closest('button'))) selectedId.value = row.id;
        }}
        onContextMenu={showMenu}
      >
        {shown.map(({ name, className, cell, title }) => (
          <td
            key={name}
            class={className}
            title={title?.(row)}
            style={{ width: widths?.[name] && `${widths[name]}px` }}
          >
            {cell(row)}
          </td>
        ))}
        <td class="faults">
          {props.buttons(row, isSelected ? 0 : -1)}
          <IconButton
            icon="more"
            label="More"
            title="More faults and actions"
            tabIndex={isSelected ? 0 : -1}
            onClick={showMenu}
          />
        </td>
      </tr>
    );
  };

  return (
    <div class="table" ref={scroller} onPointerLeave={unpin}>
      <table
        // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA's grid pattern is a table with this role
        role="grid"
        aria-label={label}
        aria-rowcount={rows.length + 1}
        aria-activedescendant={
          inSight.some(({ id }) => id === selectedId.value) ? elementId(selectedId.value) : undefined
        }
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <thead>
          <GridHeader columns={columns} layout={layout} width={width} isSortable={props.isSortable ?? true} />
        </thead>
        <tbody style={{ height: `${rows.length * ROW_HEIGHT}px` }} onPointerMove={pin}>
          {items.map(({ index, key }) => rows[index] && drawRow(rows[index], index, key))}
        </tbody>
      </table>
      {rows.length === 0 && <div class="empty">{props.empty}</div>}
    </div>
  );
}
