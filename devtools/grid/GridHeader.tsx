import type { Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { Icon, IconButton } from '../../src/ui/Icon.tsx';
import { type MenuGroup, openMenu } from '../shell/Menu.tsx';
import { type Column, type Layout, moveEdge, nextSort, shownColumns } from './columns.ts';

interface HeaderProps<Row> {
  columns: Column<Row>[];
  layout: Signal<Layout>;
  width: number;
  isSortable: boolean;
}

const KEY_STEPS: Record<string, number> = { ArrowLeft: -10, ArrowRight: 10 };

export function GridHeader<Row>({ columns, layout, width, isSortable }: HeaderProps<Row>): JSX.Element {
  const element = useRef<HTMLTableRowElement>(null);
  const shown = shownColumns(columns, layout.value, width);
  const { sort, widths } = layout.value;
  const change = (changes: Layout): void => {
    layout.value = { ...layout.value, ...changes };
  };

  /** Measures the columns, and gives the function that moves one's edge from where it is now. */
  const startResize = (index: number): ((by: number) => void) => {
    const cells = element.current?.cells;
    const measured = shown.map(({ name }, at): [string, number] => [name, cells?.[at]?.offsetWidth ?? 0]);
    return (by) => change({ widths: { ...widths, ...moveEdge(measured, index, by) } });
  };
  const drag = (index: number, { currentTarget: edge, pointerId, clientX }: PointerEvent): void => {
    if (!(edge instanceof HTMLElement)) return;
    const resize = startResize(index);
    const onMove = (move: PointerEvent): void => resize(move.clientX - clientX);
    edge.setPointerCapture(pointerId);
    edge.addEventListener('pointermove', onMove);
    edge.addEventListener('lostpointercapture', () => edge.removeEventListener('pointermove', onMove), {
      once: true,
    });
  };
  const step = (index: number, event: KeyboardEvent): void => {
    const by = KEY_STEPS[event.key];
    if (by) startResize(index)(by);
  };

  const menu = (): MenuGroup[] => {
    const now = shownColumns(columns, layout.value, width);
    const items = columns
      .filter(({ fitsFrom }) => fitsFrom !== undefined)
      .map((column) => ({
        label: column.name,
        checked: now.includes(column),
        run: () => change({ shown: { ...layout.value.shown, [column.name]: !now.includes(column) } }),
      }));
    const reset = (): void => change({ widths: undefined, shown: undefined, sort: undefined });
    return [{ items }, { items: [{ label: 'Reset columns', run: reset }] }];
  };

  return (
    <tr ref={element} class="row head" aria-rowindex={1} onContextMenu={(event) => openMenu(event, menu)}>
      {shown.map(({ name, className }, index) => {
        const direction = sort?.column === name ? (sort.descending ? 'descending' : 'ascending') : undefined;
        return (
          <th
            key={name}
            scope="col"
            class={className}
            aria-sort={direction}
            style={{ width: widths?.[name] && `${widths[name]}px` }}
          >
            <button
              type="button"
              title={`${isSortable ? 'Sort. ' : ''}To resize, drag the edge or press the left and right arrows`}
              onClick={() => isSortable && change({ sort: nextSort(sort, name) })}
              onKeyDown={(event) => step(index, event)}
            >
              <span class="clip">{name}</span>
              {direction && <Icon name={sort?.descending ? 'down' : 'up'} />}
            </button>
            <hr aria-orientation="vertical" onPointerDown={(event) => drag(index, event)} />
          </th>
        );
      })}
      <th scope="col" class="faults">
        <span class="grow">Faults</span>
        <IconButton
          icon="columns"
          label="Columns"
          title="Show or hide columns"
          onClick={(event) => openMenu(event, menu)}
        />
      </th>
    </tr>
  );
}
