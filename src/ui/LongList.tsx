import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';

const PAGE = 100;

interface LongListProps<Item> {
  label: string;
  items: readonly Item[];
  children(item: Item, index: number): JSX.Element;
}

/** A list that is nearly always short, and stays quick when it is not. */
export function LongList<Item>({ label, items, children }: LongListProps<Item>): JSX.Element {
  const shown = useSignal(PAGE);
  const hidden = items.length - shown.value;
  const showMore = (): void => {
    shown.value *= 3;
  };
  return (
    <ul aria-label={label}>
      {items.slice(0, shown.value).map(children)}
      {hidden > 0 && (
        <li class="show-more">
          <button type="button" class="link" onClick={showMore}>
            Show more ({hidden.toLocaleString('en')} left)
          </button>
        </li>
      )}
    </ul>
  );
}
