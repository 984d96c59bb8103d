import browser from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import { SiteRules } from '../storage/site-rules.ts';
import { loadTabMemories, type TabMemory } from '../storage/tab-memory.ts';
import { Tab } from './tab.ts';

/** The tabs in which Faultline has been opened. It knows nothing of the others. */
export class Tabs {
  readonly #siteRules = new SiteRules();
  readonly #tabs = new Map<number, Tab>();
  readonly #restored = this.#restore();

  async all(): Promise<Tab[]> {
    await this.#restored;
    return [...this.#tabs.values()];
  }

  /** Without waiting, for the debugger's events. */
  peek(tabId: number | undefined): Tab | undefined {
    return this.#tabs.get(tabId ?? -1);
  }

  async find(tabId: number | undefined): Promise<Tab | undefined> {
    await this.#restored;
    return this.peek(tabId);
  }

  async open(tabId: number): Promise<Tab> {
    return (await this.find(tabId)) ?? this.#create(tabId);
  }

  async close(tabId: number): Promise<void> {
    const tab = await this.find(tabId);
    this.#tabs.delete(tabId);
    await tab?.close();
  }

  async #create(tabId: number): Promise<Tab> {
    const { url, incognito } = await browser.tabs.get(tabId);
    const tab = this.#tabs.get(tabId) ?? new Tab(tabId, url, this.#siteRules, incognito);
    this.#tabs.set(tabId, tab);
    return tab;
  }

  async #restore(): Promise<void> {
    const memories = await loadTabMemories();
    await Promise.all(memories.map((each) => this.#restoreTab(...each).catch(logFailure('restore a tab'))));
  }

  async #restoreTab(tabId: number, memory: TabMemory): Promise<void> {
    const tab = await this.#create(tabId).catch(logFailure('find a tab', TARGET_GONE));
    // A tab that closed unseen may have left block rules, which closing takes away.
    await (tab ? tab.restore(memory) : new Tab(tabId, undefined, this.#siteRules).close());
  }
}
