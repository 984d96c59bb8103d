/** For a control that is about to go, and would leave the keyboard nowhere. */
export function focusGrid(within: ParentNode | null = document): void {
  within?.querySelector<HTMLElement>('[role=grid]')?.focus({ preventScroll: true });
}
