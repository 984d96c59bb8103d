import { logFailure } from '../../base/debug-log.ts';
import { type ProtocolPort, TARGET_GONE } from '../protocol.ts';

/**
 * Lets one page stream with no Content-Security-Policy, where a changed head alone would leave the policy in force.
 * Chrome's switch is for the whole tab, and is read as a document starts, so it is on only until this one has.
 */
export function liftPolicyOfNextPage(port: ProtocolPort, topFrameId: string): void {
  const set = (enabled: boolean): Promise<unknown> =>
    port.send('Page.setBypassCSP', { enabled }).catch(logFailure('switch the page’s policy', TARGET_GONE));
  // Not awaited: a page answers no command while its navigation is paused, though the browser acts on it.
  void set(true);
  const stop = port.listen(({ method, params }) => {
    const hasEnded =
      (method === 'Page.frameNavigated' && params.frame.id === topFrameId) ||
      (method === 'Page.frameStoppedLoading' && params.frameId === topFrameId);
    if (!hasEnded) return;
    stop();
    void set(false);
  });
}
