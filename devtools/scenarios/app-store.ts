import { signal } from '@preact/signals';
import type { AppView, SignalRow, Update } from '../../src/extension/messages.ts';

export const app = signal<AppView>({ connected: false, components: [], edition: '', sessionsEdition: 0 });
export const signals = signal<{ rows: SignalRow[]; dropped: number }>({ rows: [], dropped: 0 });

export function applyAppUpdate(update: Update): void {
  if (update.app) app.value = update.app;
  if (!update.signals) return;
  const { rows, firstId, dropped } = update.signals;
  const kept = update.snapshot ? [] : signals.value.rows.filter(({ id }) => id >= firstId);
  signals.value = { rows: [...kept, ...rows], dropped };
}
