import { signal } from '@preact/signals';
import type { StoredSession } from '../../src/extension/database.ts';
import type { ReplayOptions } from '../../src/session/replay/replay.ts';
import { sessionStore } from '../../src/ui/sessions.ts';
import { ask } from '../../src/ui/store.ts';
import { showToast } from '../../src/ui/toasts.ts';
import { showView } from '../shell/views.ts';

/** A deleted session is erased once its Undo has surely gone. */
const UNDO_MS = 10 * 60_000;

export const selectedSessionId = signal<string | undefined>();
export const replayOptions = signal<ReplayOptions>({ scope: 'all', speed: 'instant', onMiss: 'fail' });

export function showSession(id: string | undefined): void {
  selectedSessionId.value = id;
  showView('Sessions');
}

export async function updateSession(id: string, changes: Partial<StoredSession>): Promise<void> {
  await sessionStore().change(id, changes);
  await ask('sessionsChanged', {});
}

export async function deleteSession({ id, name }: StoredSession): Promise<void> {
  const erase = (): Promise<void> =>
    sessionStore()
      .erase(id)
      .then(() => ask('sessionsChanged', {}));
  // On a full disk even the mark may not fit, and making room is then the point.
  const canUndo = await updateSession(id, { deletedAt: Date.now() }).then(
    () => true,
    () => erase().then(() => false),
  );
  const actions = [
    { label: 'Undo', run: () => updateSession(id, { deletedAt: undefined }) },
    { label: 'Free the space now', run: erase },
  ];
  showToast({ text: `Deleted "${name}"`, actions: canUndo ? actions : undefined });
}

export async function liveSessions(): Promise<StoredSession[]> {
  const all = await sessionStore().list();
  for (const { id, deletedAt } of all)
    if (deletedAt && Date.now() - deletedAt > UNDO_MS) await sessionStore().erase(id);
  return all.filter(({ deletedAt }) => !deletedAt);
}
