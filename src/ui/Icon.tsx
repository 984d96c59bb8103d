import type { JSX } from 'preact';

/** Strokes on a 16 px grid. */
const PATHS = {
  block: 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 0 0 0-11zM4.1 4.1l7.8 7.8',
  hold: 'M5.5 3.5v9M10.5 3.5v9',
  fail: 'M9 2L4 9h3.5L7 14l5-7H8.5z',
  more: 'M8 3v1M8 7.5v1M8 12v1',
  close: 'M4 4l8 8M12 4l-8 8',
  add: 'M8 3v10M3 8h10',
  clear: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
  edit: 'M3 13l.7-3L11 2.7L13.3 5L6 12.3zM9.5 4.2l2.3 2.3',
  import: 'M8 10.5V3M5 6l3-3l3 3M3 10.5V13h10v-2.5',
  export: 'M8 3v7.5M5 7.5l3 3l3-3M3 10.5V13h10v-2.5',
  conditions: 'M2.5 5h11M2.5 11h11M6 3v4M10 9v4',
  reset: 'M3.5 8a4.5 4.5 0 1 0 1.4-3.3L3 6.5M3 3v3.5h3.5',
  warning: 'M8 2.5l6 10.5H2zM8 6.5v3M8 11v.5',
  info: 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 0 0 0-11zM8 7.5V11M8 5v.5',
  check: 'M3.5 8.5l3 3l6-7',
  play: 'M5 3.5v9l7.5-4.5z',
  stop: 'M4 4h8v8H4z',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a2.8 2.8 0 0 1 4.5 4l-1 1.5M9 11.5l-1 1a2.8 2.8 0 0 1-4.5-4l1-1.5',
  dot: 'M8 6.5a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3z',
  record: 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 0 0 0-11zM8 6a2 2 0 1 0 0 4a2 2 0 0 0 0-4zM8 7.3v1.4',
  up: 'M4 10l4-4l4 4',
  down: 'M4 6l4 4l4-4',
  in: 'M8 3v10M4.5 9.5L8 13l3.5-3.5',
  out: 'M8 13V3M4.5 6.5L8 3l3.5 3.5',
  preflight: 'M3.5 6h9L10 3.5M12.5 10h-9L6 12.5',
  columns: 'M2.5 3.5h11v9h-11zM6.2 3.5v9M9.8 3.5v9',
  sidebar: 'M2.5 3.5h11v9h-11zM9.5 3.5v9',
  worker:
    'M8 5.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 0 0 0-5zM8 2.5v2M8 11.5v2M2.5 8h2M11.5 8h2M4 4l1.5 1.5M12 4l-1.5 1.5M4 12l1.5-1.5M12 12l-1.5-1.5',
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  /** The tooltip, if it should say more than the label. */
  title?: string;
  /** Shows the label beside the icon where there is room. */
  captioned?: boolean;
  pressed?: boolean;
  disabled?: boolean;
  tabIndex?: number;
  onClick(event: MouseEvent): void;
}

export function IconButton({
  icon,
  label,
  title = label,
  captioned,
  pressed,
  ...rest
}: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="tool" aria-label={label} title={title} aria-pressed={pressed} {...rest}>
      <Icon name={icon} />
      {captioned && <span class="caption">{label}</span>}
    </button>
  );
}
