import { coalesce } from '../../../base/coalesce.ts';
import { logFailure } from '../../../base/debug-log.ts';
import { Emitter } from '../../../base/emitter.ts';
import { haveSameItems } from '../../../base/lists.ts';
import { EndpointList } from '../../../network/endpoints/endpoint-list.ts';
import { endpointRows } from '../../../network/endpoints/endpoint-rows.ts';
import { EndpointRules } from '../../../network/endpoints/endpoint-rules.ts';
import type { RequestRecord } from '../../../network/log/request-record.ts';
import type { EndpointsView } from '../../messages.ts';
import { deleteEndpointMemory, loadEndpointMemory, saveEndpointMemory } from '../storage/endpoint-memory.ts';
import type { SiteRules } from '../storage/site-rules.ts';
import type { TabContext } from './tab-context.ts';
import { siteOf } from './tab-location.ts';

/** Enough for a trip to a sign-in page and back. */
const KEPT_SITES = 4;
const SAVE_MS = 2000;

/** The endpoints of the sites that a tab has been on. */
export class TabEndpoints {
  readonly changed = new Emitter();
  /** The site that was used last comes last. */
  readonly #lists = new Map<string, EndpointList>();
  /** A request stays with the site that made it, though it may end after the tab has left. */
  readonly #owners = new WeakMap<RequestRecord, EndpointList>();
  /** A request changes many times, and is looked at only when somebody wants the result. */
  readonly #unnoted = new Set<RequestRecord>();
  #rules: { basis: unknown[]; index: EndpointRules } | undefined;
  /** The site of the page that is showing, which the tab's own is not while it navigates. */
  #pageSite: string | undefined;
  #isClosed = false;
  readonly #saveSoon = coalesce(SAVE_MS, () => void this.#save().catch(logFailure('save the endpoints')));

  constructor(
    private readonly tab: TabContext,
    private readonly siteRules: SiteRules,
  ) {
    this.#pageSite = tab.state.location.site;
    tab.engine.log.changed.on((record) => this.#onRequestChanged(record));
  }

  view(): EndpointsView {
    this.#noteChanges();
    const { site } = this.tab.state.location;
    if (!site) return { rows: [], dropped: 0 };
    const [list, rules] = [this.#listOf(site), this.siteRules.of(site)];
    // First, since listing is what finds new ids.
    list.list();
    const basis = [list, rules, list.ids.places.length];
    if (!this.#rules || !haveSameItems(basis, this.#rules.basis))
      this.#rules = { basis, index: new EndpointRules(rules, list.ids, site) };
    return { edition: list.edition, rows: endpointRows(list, this.#rules.index), dropped: list.dropped };
  }

  onCommitted(url: string): void {
    this.#pageSite = siteOf(url);
  }

  clear(): void {
    this.#noteChanges();
    this.#lists.delete(this.tab.state.location.site ?? '');
    this.#onChanged();
  }

  async restore(): Promise<void> {
    for (const [site, saved] of await loadEndpointMemory(this.tab.id))
      this.#lists.set(site, new EndpointList(saved));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return deleteEndpointMemory(this.tab.id);
  }

  #onRequestChanged(record: RequestRecord): void {
    if (!this.#owners.has(record)) {
      const { site } = this.tab.state.location;
      const owner = record.request.type === 'document' ? site : (this.#pageSite ?? site);
      if (owner === undefined) return;
      this.#owners.set(record, this.#listOf(owner));
    }
    this.#unnoted.add(record);
    this.#onChanged();
  }

  #noteChanges(): void {
    for (const record of this.#unnoted) this.#owners.get(record)?.note(record);
    this.#unnoted.clear();
  }

  #listOf(site: string): EndpointList {
    const list = this.#lists.get(site) ?? new EndpointList();
    this.#lists.delete(site);
    this.#lists.set(site, list);
    const [oldest = ''] = this.#lists.keys();
    if (this.#lists.size > KEPT_SITES) this.#lists.delete(oldest);
    return list;
  }

  #onChanged(): void {
    this.#saveSoon();
    this.changed.emit();
  }

  async #save(): Promise<void> {
    this.#noteChanges();
    if (!this.#isClosed)
      await saveEndpointMemory(
        this.tab.id,
        [...this.#lists].map(([site, list]) => [site, list.save()]),
      );
  }
}
