import { replace } from '../../../page/replace.ts';

let reported: HTMLInputElement | undefined;

/** Notes the field on which the page has Chrome show a message. The bubble is in no document. */
export function watchValidation(): void {
  for (const { prototype } of [HTMLFormElement, HTMLInputElement, HTMLSelectElement, HTMLTextAreaElement])
    replace(prototype, 'reportValidity', {
      apply(report, self) {
        const isValid = report.call(self);
        if (!isValid) reported = self.getRootNode().activeElement;
        return isValid;
      },
    });
}

/** It goes with the field's focus. */
export function validationMessage(): string | undefined {
  return (reported?.matches(':focus') && reported.validationMessage) || undefined;
}
