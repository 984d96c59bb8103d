/** For a control that is about to go, and would leave the keyboard nowhere. */
export function focusGrid(): void {
  document.querySelector<HTMLElement>('[role=grid]')?.focus({ preventScroll: true });
}
