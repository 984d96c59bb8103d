import type { CommandData } from '../../scenario/scenario.ts';

export const MODIFIERS = ['Control', 'Alt', 'Meta', 'Shift'];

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
  addEventListener(type, handle, { capture: true, passive: true });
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
