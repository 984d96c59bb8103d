import pLimit from 'p-limit';
import { Emitter } from '../../../base/emitter.ts';
import { applyEdit, type ListEdit } from '../../../rules/list-edit.ts';
import type { Rule } from '../../../rules/rule.ts';
import { checkRuleCount, parseRulesFile, toRulesFile } from '../../../rules/rules-file.ts';
import { database } from '../../database.ts';

const NONE: readonly Rule[] = [];

/** Each site's saved rules, shared by all its tabs. */
export class SiteRules {
  readonly changed = new Emitter<string>();
  readonly #loaded = new Map<string, readonly Rule[]>();
  readonly #queue = pLimit(1);

  /** Empty until the site has been loaded. */
  of(site: string | undefined): readonly Rule[] {
    return this.#loaded.get(site ?? '') ?? NONE;
  }

  async load(site: string | undefined): Promise<void> {
    if (!site || this.#loaded.has(site)) return;
    const stored = await (await database()).get('rules', site);
    if (!this.#loaded.has(site)) this.#loaded.set(site, stored ? parseRulesFile(stored) : NONE);
  }

  /** Nothing changes unless it has been saved. */
  edit(
    site: string,
    plan: (rules: readonly Rule[]) => ListEdit,
  ): Promise<{ edit: ListEdit; undo: ListEdit }> {
    return this.#queue(async () => {
      await this.load(site);
      const edit = plan(this.of(site));
      const { rules, undo } = applyEdit(this.of(site), edit);
      checkRuleCount(rules.length);
      await (await database()).put('rules', toRulesFile(rules), site);
      this.#loaded.set(site, rules);
      this.changed.emit(site);
      return { edit, undo };
    });
  }
}
