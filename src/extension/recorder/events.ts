import type { CommandData } from '../../scenario/scenario.ts';

const stopping = new AbortController();

/** The script stays in a page whose recording has ended, and must cost it nothing more. */
export const stopped = stopping.signal;

export const MODIFIERS = ['Control', 'Alt', 'Meta', 'Shift'];

export function stop(): void {
  stopping.abort();
}

/** Hears the user's own events, ahead of the page's listeners. */
export function on<Type extends keyof WindowEventMap>(
  type: Type,
  listener: (event: WindowEventMap[Type], target: Element) => void,
): void {
  const handle = (event: WindowEventMap[Type]): void => {
    const [first] = event.composedPath();
    const target = first === document ? document.documentElement : first;
    if (event.isTrusted && target instanceof Element) listener(event, target);
  };
  addEventListener(type, handle, { capture: true, passive: true, signal: stopped });
}

/** The commands, with the keys held down that the event was made with. */
export function withModifiers(event: KeyboardEvent | MouseEvent, commands: CommandData[]): CommandData[] {
  const keys = MODIFIERS.filter((modifier) => event.getModifierState(modifier));
  return [
    ...keys.map((key): CommandData => ({ type: 'keyDown', key })),
    ...commands,
    ...keys.toReversed().map((key): CommandData => ({ type: 'keyUp', key })),
  ];
}

/** Calls back once the page's listeners have had the event, if one of them has taken it for its own. */
export function ifPrevented(event: Event, listener: () => void): void {
  const done = new AbortController();
  const check = (): void => {
    if (event.defaultPrevented && !done.signal.aborted) listener();
    done.abort();
  };
  addEventListener(event.type, check, { signal: done.signal, passive: true });
  // It may not get that far.
  setTimeout(check);
}
