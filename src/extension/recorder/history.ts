import { stopped } from './events.ts';
import { send } from './outbox.ts';

/** The browser's Back and Forward buttons load no page where the app has pushed its own addresses. */
export function watchHistory(): void {
  if (window !== top) return;
  navigation.addEventListener(
    'navigate',
    ({ navigationType, userInitiated, destination }) => {
      if (navigationType === 'traverse' && userInitiated && destination.sameDocument)
        send({ command: { type: 'history', by: destination.index - (navigation.currentEntry?.index ?? 0) } });
    },
    { signal: stopped },
  );
}
