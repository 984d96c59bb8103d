import type { ComponentChildren, JSX } from 'preact';
import { plural } from '../../src/base/words.ts';

interface SummaryProps {
  noun: string;
  shown: number;
  size: number;
  dropped: number;
  limit: number;
  children?: ComponentChildren;
}

export function Summary({ noun, shown, size, dropped, limit, children }: SummaryProps): JSX.Element {
  return (
    <p class="summary clip">
      {shown < size && `${shown.toLocaleString('en')} of `}
      {plural(size, noun)}
      {dropped > 0 &&
        ` · ${plural(dropped, 'older one')} dropped, as the list keeps ${limit.toLocaleString('en')}`}
      {children}
    </p>
  );
}
