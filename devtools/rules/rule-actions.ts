import { plural } from '../../src/base/words.ts';
import type { Edited, RuleView } from '../../src/extension/messages.ts';
import { foldIds } from '../../src/rules/endpoints/id-folder.ts';
import type { Rule, RuleInput } from '../../src/rules/rule.ts';
import { downloadJson } from '../../src/ui/download.ts';
import { ask, currentSite, rules } from '../../src/ui/store.ts';
import { showToast, type ToastAction } from '../../src/ui/toasts.ts';

const LISTED_REASONS = 5;

function undoing({ undo }: Edited): ToastAction {
  return { label: 'Undo', run: () => ask('editRules', undo) };
}

export async function addRule(rule: RuleInput): Promise<void> {
  announceAdded(await ask('addRule', { site: currentSite(), rule }));
}

export function announceAdded(edited: Edited, notes: string[] = [], offers: ToastAction[] = []): void {
  const [added, ...conflicts] = edited.rules;
  if (!added) return;
  const widening = offerToWiden(added.rule);
  const woken = edited.undo.armed ? 0 : rules.value.filter(({ rule }) => rule.enabled).length - 1;
  showToast({
    text: added.sentence,
    details: [
      ...conflicts.map(({ sentence }) => `Switched off, since it would hide this one: ${sentence}`),
      ...(woken > 0 ? [`The tab was off, so this also arms ${plural(woken, 'other rule')}.`] : []),
      ...notes,
    ],
    actions: [...offers, ...(widening ? [widening] : []), undoing(edited)],
  });
}

export async function saveRule(rule: RuleInput, index?: number): Promise<void> {
  await ask('editRules', { site: currentSite(), put: [{ rule, index }] });
}

export async function switchOffRules(views: RuleView[]): Promise<void> {
  const put = views.map(({ rule }) => ({ rule: { ...rule, enabled: false } }));
  const edited = await ask('editRules', { site: currentSite(), put });
  showToast({ text: `Switched off ${nameRules(views)}`, actions: [undoing(edited)] });
}

function nameRules(views: RuleView[]): string {
  return views.length === 1 ? `"${views[0]?.sentence}"` : plural(views.length, 'rule');
}

/** The offer to match any id where the rule's path has one. */
export function offerToWiden(rule: Rule): ToastAction | undefined {
  const path = rule.match.path && foldIds(rule.match.path);
  if (path === rule.match.path) return undefined;
  return { label: `Use ${path}`, run: () => saveRule({ ...rule, match: { ...rule.match, path } }) };
}

export async function deleteRules(views: RuleView[]): Promise<void> {
  const edited = await ask('editRules', { site: currentSite(), remove: views.map(({ rule }) => rule.id) });
  showToast({
    text: `Deleted ${nameRules(views)}`,
    actions: [undoing(edited)],
  });
}

export async function importRules(incoming: Rule[], source: string): Promise<void> {
  const edited = await ask('importRules', { site: currentSite(), rules: incoming });
  const reasons = edited.rules
    .filter(({ rule, caution }) => !rule.enabled && caution)
    .map(({ sentence, caution }) => `"${sentence}" is off. ${caution}`);
  if (reasons.length > LISTED_REASONS)
    reasons.splice(
      LISTED_REASONS,
      Infinity,
      `${reasons.length - LISTED_REASONS} more are off, each with its reason.`,
    );
  showToast({
    text: `Imported ${plural(incoming.length, 'rule')} from ${source}`,
    details: reasons,
    actions: [undoing(edited)],
  });
}

export async function exportRules(withCredentials = false): Promise<void> {
  // It brings every fault's schema, which the panel's first load does without.
  const { withoutCredentials } = await import('../../src/rules/credentials.ts');
  const { toRulesFile } = await import('../../src/rules/rules-file.ts');
  const exported = rules.value.map(({ rule }) =>
    withCredentials ? { rule, removed: [] } : withoutCredentials(rule),
  );
  downloadJson(`${new URL(currentSite()).host}.rules.json`, toRulesFile(exported.map(({ rule }) => rule)));
  const removed = new Set(exported.flatMap((each) => each.removed));
  if (removed.size === 0) return;
  showToast({
    text: `Exported without these credential headers: ${[...removed].join(', ')}`,
    details: ['A rule that matches on one is switched off in the file.'],
    actions: [{ label: 'Export with credentials', run: () => exportRules(true) }],
  });
}
