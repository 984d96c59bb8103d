import pLimit from 'p-limit';
import { debugLog } from '../../../base/debug-log.ts';
import type { Rule } from '../../../rules/rule.ts';
import { type BlockCondition, blockConditions } from './block-condition.ts';

const dnr = chrome.declarativeNetRequest;
/** Rule ids and the quota of expressions are shared by all tabs. */
const queue = pLimit(1);
const supported = new Map<string, boolean>();

/** One tab's declarativeNetRequest session rules. They cost nothing, and work while the worker sleeps. */
export class TabBlocker {
  #installed: { key: string; ruleIds: ReadonlySet<string> } | undefined;

  constructor(private readonly tabId: number) {}

  /** Replaces the tab's rules, and gives the ids of those that Chrome now enforces. */
  install(rules: readonly Rule[], site: string | undefined): Promise<ReadonlySet<string>> {
    const candidates = rules
      .filter(({ enabled }) => enabled)
      .map((rule) => ({ id: rule.id, conditions: blockConditions(rule) }));
    const wanted = candidates.filter(({ conditions }) => conditions.length > 0);
    const key = JSON.stringify([site, wanted]);
    return queue(async () => {
      if (this.#installed?.key !== key) this.#installed = { key, ruleIds: await this.#replace(wanted, site) };
      return this.#installed.ruleIds;
    });
  }

  async #replace(
    wanted: { id: string; conditions: BlockCondition[] }[],
    site: string | undefined,
  ): Promise<Set<string>> {
    const existing = await dnr.getSessionRules();
    const removeRuleIds = existing
      .filter(({ condition }) => condition.tabIds?.includes(this.tabId))
      .map(({ id }) => id);
    let nextId = Math.max(0, ...existing.map(({ id }) => id)) + 1;
    const room = dnr.MAX_NUMBER_OF_REGEX_RULES - (existing.length - removeRuleIds.length);
    const scope = { tabIds: [this.tabId], topDomains: site ? [new URL(site).hostname] : undefined };

    const addRules: chrome.declarativeNetRequest.Rule[] = [];
    const ruleIds = new Set<string>();
    for (const { id, conditions } of wanted) {
      if (addRules.length + conditions.length > room) continue;
      if (!(await Promise.all(conditions.map(isSupported))).every(Boolean)) continue;
      for (const condition of conditions) {
        addRules.push({ id: nextId++, action: { type: 'block' }, condition: { ...condition, ...scope } });
      }
      ruleIds.add(id);
    }
    try {
      await dnr.updateSessionRules({ removeRuleIds, addRules });
      return ruleIds;
    } catch (error) {
      debugLog.add('install block rules', error);
      // The debugger takes over whatever Chrome refuses here.
      await dnr.updateSessionRules({ removeRuleIds });
      return new Set();
    }
  }
}

/** Chrome compiles each expression into 2 KB at most, which is about 90 characters. */
async function isSupported({ regexFilter: regex = '' }: BlockCondition): Promise<boolean> {
  const answer =
    supported.get(regex) ?? (await dnr.isRegexSupported({ regex, isCaseSensitive: true })).isSupported;
  supported.set(regex, answer);
  return answer;
}
