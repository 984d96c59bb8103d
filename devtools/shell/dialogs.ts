import { signal } from '@preact/signals';
import type { JSX } from 'preact';

export const dialog = signal<JSX.Element | undefined>();

export function closeDialog(): void {
  dialog.value = undefined;
}
