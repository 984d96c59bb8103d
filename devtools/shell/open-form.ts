import type { JSX } from 'preact';
import { attempt } from '../../src/ui/toasts.ts';
import type * as Forms from '../forms/forms.ts';
import { dialog } from './dialogs.ts';

/** Forms bring the schemas and the regex engine with them, so they load when first needed. */
export function openForm(build: (forms: typeof Forms) => JSX.Element | Promise<JSX.Element>): void {
  void attempt(async () => {
    dialog.value = await build(await import('../forms/forms.ts'));
  });
}
