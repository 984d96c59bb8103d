import { messageOf } from '../../../base/errors.ts';
import type { Tab } from './tab.ts';
import { abortNavigation, commitNavigation, startNavigation } from './tab-location.ts';

// What each event of a navigation of the top frame means for the tab.

export function onNavigationStarted(
  tab: Tab,
  { url, timeStamp }: { url: string; timeStamp: number },
): Promise<void> {
  if (tab.recorder.actions) tab.recorder.actions.startedLoadingAt = Math.floor(timeStamp) - 1;
  if (!tab.state.choices.keepsLog) tab.bridge.signals.clear();
  return tab.update({ location: startNavigation(tab.state.location, url) });
}

export function onNavigationCommitted(
  tab: Tab,
  {
    url,
    transitionType,
    transitionQualifiers,
  }: { url: string; transitionType: string; transitionQualifiers: string[] },
): Promise<void> {
  const applied = tab.update({ location: commitNavigation(url, tab.state.location) });
  tab.endpoints.onCommitted(url);
  const byPage =
    ['link', 'form_submit'].includes(transitionType) &&
    !transitionQualifiers.some((how) => ['forward_back', 'from_address_bar'].includes(how));
  if (tab.state.location.site) tab.recorder.actions?.onCommitted(url, byPage);
  const isUsersChoice = !byPage && transitionType !== 'reload';
  tab.player.onCommitted(url, isUsersChoice).catch((error: unknown) => tab.notify(messageOf(error)));
  // With the debugger attached, the engine does this more exactly.
  if (!tab.engine.connection && !tab.state.choices.keepsLog) tab.engine.log.clear();
  return applied;
}

/** Unless it was aborted, the tab now shows an error page for that URL. */
export function onNavigationFailed(tab: Tab, { url, error }: { url: string; error: string }): Promise<void> {
  const { location } = tab.state;
  return tab.update({
    location: error === 'net::ERR_ABORTED' ? abortNavigation(location, url) : commitNavigation(url, location),
  });
}
