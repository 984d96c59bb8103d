import type { Page } from 'puppeteer-core';
import { logFailure } from '../base/debug-log.ts';
import { type ProtocolPort, TARGET_GONE } from '../network/protocol.ts';
import type { Dialog, DialogAnswer } from '../scenario/dialogs.ts';

/** A page of Puppeteer or Playwright, whose owner may answer dialogs too. */
export interface DialogOwner extends Pick<Page, 'listenerCount'> {
  on(event: 'dialog', listener: () => void): unknown;
  off(event: 'dialog', listener: () => void): unknown;
}

const ANSWERED = new RegExp(`No dialog is showing|${TARGET_GONE.source}`, 'i');

/** Gives the function that stops it. */
export function watchDialogs(
  port: ProtocolPort,
  owner: DialogOwner | undefined,
  answer: (dialog: Dialog, isAttended: boolean) => DialogAnswer | undefined,
): () => void {
  // Playwright dismisses each dialog that nobody listens for.
  const claim = (): void => undefined;
  owner?.on('dialog', claim);
  const stop = port.listen(({ method, params, sessionId }) => {
    // A popup's dialogs are left to the popup's owner.
    if (method !== 'Page.javascriptDialogOpening' || sessionId) return;
    const isAttended = (owner?.listenerCount('dialog') ?? 0) > 1;
    const given = answer(
      { type: params.type, message: params.message, offered: params.defaultPrompt },
      isAttended,
    );
    if (given)
      port
        .send('Page.handleJavaScriptDialog', { accept: given.accept, promptText: given.text })
        .catch(logFailure('answer a dialog', ANSWERED));
  });
  return () => {
    stop();
    owner?.off('dialog', claim);
  };
}
