import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';

interface SummaryProps {
  noun: string;
  shown: number;
  size: number;
  dropped: number;
  limit: number;
}

export function Summary({ noun, shown, size, dropped, limit }: SummaryProps): JSX.Element {
  return (
    <p class="summary clip">
      {shown < size && `${shown.toLocaleString('en')} of `}
      {plural(size, noun)}
      {dropped > 0 &&
        ` · ${plural(dropped, 'older one')} dropped, as the list keeps ${limit.toLocaleString('en')}`}
    </p>
  );
}
