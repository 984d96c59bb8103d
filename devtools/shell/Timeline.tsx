import type { JSX } from 'preact';
import type { Moment } from '../../src/session/timeline.ts';
import { ROW_HEIGHT, useVirtualRows } from './use-virtual-rows.ts';

interface TimelineProps {
  label: string;
  moments: Moment[];
  empty: string;
  /** A recording's start. Without one the list is live: it goes by the clock, and follows new moments. */
  since?: number;
  selected?: string;
  onSelect?(key: string): void;
}

const CLOCK = new Intl.DateTimeFormat(undefined, {
  timeZone: 'UTC',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});

export function Timeline({ label, moments, empty, since, selected, onSelect }: TimelineProps): JSX.Element {
  const { scroller, items } = useVirtualRows(moments.length, { follows: since === undefined });
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the keyboard
    <div class="scroll timeline" ref={scroller} tabIndex={0}>
      {moments.length === 0 && <p class="empty">{empty}</p>}
      <ol aria-label={label} style={{ height: `${moments.length * ROW_HEIGHT}px` }}>
        {items.map(({ index, key }) => {
          const moment = moments[index];
          return (
            moment && (
              <li
                key={key}
                class={moment.failed ? 'failure' : undefined}
                style={{ top: `${index * ROW_HEIGHT}px` }}
                title={moment.text}
              >
                <time class="data muted">{CLOCK.format(moment.at - (since ?? 0))}</time>
                <span class={`kind ${moment.kind}`}>{moment.kind}</span>
                {onSelect ? (
                  <button
                    type="button"
                    class="data clip"
                    aria-current={moment.key === selected}
                    onClick={() => onSelect(moment.key)}
                  >
                    {moment.text}
                  </button>
                ) : (
                  <span class="data clip">{moment.text}</span>
                )}
              </li>
            )
          );
        })}
      </ol>
    </div>
  );
}
