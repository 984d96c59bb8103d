import { replace } from '../../page/replace.ts';
import type { Dialog, DialogAnswer } from '../../scenario/dialogs.ts';

const RESULTS = {
  alert: () => undefined,
  confirm: ({ accept }: DialogAnswer) => accept,
  prompt: ({ accept, text }: DialogAnswer) => (accept ? text : null),
};

/** Script cannot answer a dialog that is open, so it keeps one from opening. Gives the function that undoes it. */
export function answerDialogs(
  answer: (dialog: Dialog, isAttended: boolean) => DialogAnswer | undefined,
): () => void {
  const undo = (['alert', 'confirm', 'prompt'] as const).map((type) =>
    replace(window, type, {
      apply(native, self, args) {
        const [message = '', offered = ''] = args;
        const given = answer({ type, message: String(message), offered: String(offered) }, false);
        return given ? RESULTS[type](given) : Reflect.apply(native, self, args);
      },
    }),
  );
  return () => {
    for (const each of undo) each();
  };
}
