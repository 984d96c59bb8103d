import type { JSX } from 'preact';
import type { Direction } from '../rules/messages/message.ts';
import { Icon } from './Icon.tsx';

export function DirectionIcon({ direction }: { direction: Direction }): JSX.Element {
  const words = direction === 'in' ? 'Incoming' : 'Outgoing';
  return (
    <span class={`direction ${direction}`} role="img" aria-label={words} title={words}>
      <Icon name={direction} />
    </span>
  );
}
