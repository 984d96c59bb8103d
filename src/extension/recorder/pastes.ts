import { editorOf, sendSelection } from './editors.ts';
import { ifPrevented, on } from './events.ts';
import { isSecretField, isTypedInto } from './fields.ts';
import { send, sendGap } from './outbox.ts';
import { currentFrame } from './selectors.ts';

/** What is pasted into a field is in its value, unless the app takes it for its own. */
export function watchPastes(): void {
  on('paste', (event, target) => {
    const { clipboardData } = event;
    if (clipboardData?.files.length) return sendGap('A file or picture that is pasted is not recorded.');
    const element = editorOf(target);
    const [text = '', html] = ['text/plain', 'text/html'].map((type) => clipboardData?.getData(type));
    const draft = {
      command: { type: 'paste', frame: currentFrame(), text, html: html || undefined },
      element,
    } as const;
    const at = Date.now();
    if (!element)
      return ifPrevented(event, () =>
        send({ ...draft, at, secret: isTypedInto(target) && isSecretField(target) }),
      );
    sendSelection();
    send(draft);
  });
}
