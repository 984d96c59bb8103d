import { batch, computed, signal } from '@preact/signals';
import { logFailure } from '../base/debug-log.ts';
import type { IntentInput, IntentName } from '../extension/intents.ts';
import type {
  Ask,
  HeldView,
  RuleView,
  ShortcutName,
  Shortcuts,
  TabStatus,
  Update,
} from '../extension/messages.ts';
import type { Counter } from '../rules/schedule.ts';
import { reportError } from './toasts.ts';

/** The worker's state as last received. Views never write to it: they ask the worker. */
export const status = signal<TabStatus | undefined>();
export const site = computed(() => status.value?.site);
export const rules = signal<RuleView[]>([]);
export const counters = signal<Record<string, Counter>>({});
export const held = signal<HeldView[]>([]);
export const shortcuts = signal<Shortcuts>({});
/** The extension was updated or removed under this view. */
export const orphaned = signal(false);

let worker: Ask = () => Promise.reject(new Error('Faultline is not connected to this tab'));

export function setWorker(connected: Ask): void {
  worker = connected;
  ask('listShortcuts', {}).then((keys) => {
    shortcuts.value = keys;
  }, logFailure('list the shortcuts'));
}

export const ask: Ask = (name, payload) => worker(name, payload);

/** Asks, and shows the error if there is one. */
export function tell<Name extends IntentName>(name: Name, payload: IntentInput<Name>): void {
  ask(name, payload).catch(reportError);
}

export function onOrphaned(): void {
  orphaned.value = true;
}

export function applyUpdate(update: Update): void {
  batch(() => {
    if (update.status) status.value = update.status;
    if (update.rules) rules.value = update.rules;
    if (update.counters) counters.value = update.counters;
    if (update.held) held.value = update.held;
  });
}

export function currentSite(): string {
  if (!site.value) throw new Error('Rules belong to a site. Open an http or https page in this tab first');
  return site.value;
}

/** A tooltip, with the keys that do the same from the page. */
export function withShortcut(title: string, name: ShortcutName): string {
  const keys = shortcuts.value[name];
  return keys ? `${title} (${keys}, from the page too)` : title;
}
