import type { JSX } from 'preact';
import { ROW_HEIGHT, useVirtualRows } from './use-virtual-rows.ts';

export interface Moment {
  key: string;
  /** Epoch milliseconds. */
  at: number;
  kind: string;
  text: string;
  failed?: boolean;
}

interface TimelineProps {
  label: string;
  moments: Moment[];
  empty: string;
}

const CLOCK = new Intl.DateTimeFormat(undefined, {
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});

export function Timeline({ label, moments, empty }: TimelineProps): JSX.Element {
  const { scroller, items } = useVirtualRows(moments.length);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the keyboard
    <div class="scroll timeline" ref={scroller} tabIndex={0}>
      {moments.length === 0 && <p class="empty">{empty}</p>}
      <ol aria-label={label} style={{ height: `${moments.length * ROW_HEIGHT}px` }}>
        {items.map(({ index }) => {
          const moment = moments[index];
          return (
            moment && (
              <li
                key={moment.key}
                class={moment.failed ? 'failure' : undefined}
                style={{ top: `${index * ROW_HEIGHT}px` }}
                title={moment.text}
              >
                <time class="data muted">{CLOCK.format(moment.at)}</time>
                <span class={`kind ${moment.kind}`}>{moment.kind}</span>
                <span class="data clip">{moment.text}</span>
              </li>
            )
          );
        })}
      </ol>
    </div>
  );
}
