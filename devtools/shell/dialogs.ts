import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { attempt } from '../../src/ui/toasts.ts';
import type * as Forms from '../forms/forms.ts';

export const dialog = signal<JSX.Element | undefined>();

export function closeDialog(): void {
  dialog.value = undefined;
}

/** Forms bring the schemas and the regex engine with them, so they load when first needed. */
export function openForm(build: (forms: typeof Forms) => JSX.Element | Promise<JSX.Element>): void {
  void attempt(async () => {
    dialog.value = await build(await import('../forms/forms.ts'));
  });
}
