import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { attempt } from '../../src/ui/toasts.ts';

export interface MenuItem {
  label: string;
  disabled?: boolean;
  /** Makes it a checkbox, which leaves the menu open. */
  checked?: boolean;
  run(): unknown;
}

export interface MenuGroup {
  title?: string;
  items: MenuItem[];
}

const menu = signal<{ groups(): MenuGroup[]; x: number; y: number; opener: Element | null } | undefined>();

/** Opens at the pointer, or under the control when the keyboard was used. */
export function openMenu(event: Event, groups: () => MenuGroup[], anchor = event.currentTarget): void {
  event.preventDefault();
  const box = anchor instanceof Element ? anchor.getBoundingClientRect() : new DOMRect();
  const pointer = event instanceof MouseEvent && event.type === 'contextmenu' && event.button === 2;
  const [x, y] = pointer ? [event.clientX, event.clientY] : [box.left, box.bottom];
  menu.value = { groups, x, y, opener: document.activeElement };
}

function closeMenu(): void {
  const opener = menu.value?.opener;
  menu.value = undefined;
  if (opener instanceof HTMLElement) opener.focus();
}

export function Menu(): JSX.Element | null {
  const element = useRef<HTMLDivElement>(null);
  const open = menu.value;
  const items = (): HTMLButtonElement[] => [
    ...(element.current?.querySelectorAll<HTMLButtonElement>('button:enabled') ?? []),
  ];

  useLayoutEffect(() => {
    const list = element.current;
    if (!open || !list) return undefined;
    list.style.left = `${Math.max(0, Math.min(open.x, innerWidth - list.offsetWidth - 4))}px`;
    list.style.top = `${Math.max(0, Math.min(open.y, innerHeight - list.offsetHeight - 4))}px`;
    items()[0]?.focus();
    const closeFromOutside = ({ target }: Event): void => {
      if (!(target instanceof Node && list.contains(target))) closeMenu();
    };
    addEventListener('pointerdown', closeFromOutside);
    return () => removeEventListener('pointerdown', closeFromOutside);
  }, [open]);
  if (!open) return null;

  const onKeyDown = (event: KeyboardEvent): void => {
    const all = items();
    const at = all.indexOf(document.activeElement as HTMLButtonElement);
    const next = { ArrowDown: (at + 1) % all.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) all.at(next)?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') closeMenu();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const choose = ({ checked, run }: MenuItem): void => {
    if (checked === undefined) closeMenu();
    void attempt(run);
  };
  return (
    <div ref={element} class="menu" role="menu" onKeyDown={onKeyDown}>
      {open.groups().map(({ title, items: group }) => (
        <fieldset key={group[0]?.label} aria-label={title}>
          {title && <span aria-hidden="true">{title}</span>}
          {group.map((item) => (
            <button
              key={item.label}
              type="button"
              {...(item.checked === undefined
                ? { role: 'menuitem' }
                : { role: 'menuitemcheckbox', 'aria-checked': item.checked })}
              disabled={item.disabled}
              onClick={() => choose(item)}
            >
              {item.label}
            </button>
          ))}
        </fieldset>
      ))}
    </div>
  );
}
