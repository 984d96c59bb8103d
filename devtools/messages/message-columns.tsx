import type { JSX } from 'preact';
import type { MessageRow } from '../../src/network/messages/message-rows.ts';
import { DirectionIcon } from '../../src/ui/DirectionIcon.tsx';
import { formatBytes } from '../../src/ui/format.ts';
import type { Column } from '../grid/columns.ts';
import type { MessageList } from './use-messages.ts';

/** Why the page has not got a message, or has not sent it. */
export type Fate = 'Held' | 'Waiting' | 'Not delivered';

const CLOCK = new Intl.DateTimeFormat('en', {
  hourCycle: 'h23',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});
/** The gate reports its progress a moment after Chrome reports a message. */
const REPORT_MS = 300;

export function fateOf(
  { state, position, at }: MessageRow,
  { progress, isOver }: MessageList,
  now: number,
): Fate | undefined {
  if (state === 'dropped') return 'Not delivered';
  if (state === 'held') return 'Held';
  const isBehind = position !== undefined && progress !== undefined && position >= progress;
  if (isBehind && isOver) return 'Not delivered';
  return state === 'waiting' || (isBehind && !state && now - at > REPORT_MS) ? 'Waiting' : undefined;
}

export function messageColumns(
  list: MessageList,
  fate: (row: MessageRow) => Fate | undefined,
): Column<MessageRow>[] {
  return [
    { name: 'Data', className: 'message-data', cell: (row) => <DataAndTags row={row} fate={fate(row)} /> },
    {
      name: 'Event',
      className: 'event',
      fitsFrom: list.visible.some(({ event }) => event) ? 0 : Number.POSITIVE_INFINITY,
      cell: ({ event }) => event,
      title: ({ event }) => event,
    },
    { name: 'Size', className: 'size number', fitsFrom: 460, cell: ({ size }) => formatBytes(size) },
    { name: 'Time', className: 'clock number', fitsFrom: 400, cell: ({ at }) => CLOCK.format(at) },
  ];
}

function DataAndTags({ row, fate }: { row: MessageRow; fate?: Fate }): JSX.Element {
  const { direction, preview, effects = [] } = row;
  return (
    <>
      <DirectionIcon direction={direction} />
      <span class="data clip grow">{preview}</span>
      {effects.map(({ tag, sentence }) => (
        <span key={sentence} class="tag" title={sentence}>
          {fate === 'Held' && tag === 'Hold' ? fate : tag}
        </span>
      ))}
      {fate && effects.length === 0 && <span class="muted">{fate}</span>}
    </>
  );
}
