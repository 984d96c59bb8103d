import { haveSameItems } from '../../../base/lists.ts';
import type { Engine } from '../../../network/engine.ts';
import type { RequestRecord } from '../../../network/log/request-record.ts';
import { isWantedBy } from '../../../network/messages/wanted-by.ts';
import { actsOnRequest, isMessageRule } from '../../../rules/messages/rule-scope.ts';
import type { RequestView, Update } from '../../messages.ts';

/** Keeps each message far below Chrome's limit of 64 MB. */
const ROWS_PER_UPDATE = 5000;

/** The changes to a log that one view has yet to be sent. */
export class LogFeed {
  readonly #changed: Set<RequestRecord>;
  readonly #removed: number[] = [];
  readonly #sentRuleIds = new WeakMap<RequestRecord, string[]>();

  constructor(private readonly engine: Engine) {
    this.#changed = new Set(engine.log.all());
  }

  get hasMore(): boolean {
    return this.#changed.size > 0;
  }

  onChanged(record: RequestRecord): void {
    if (this.engine.log.get(record.id)) this.#changed.add(record);
  }

  onRemoved(record: RequestRecord): void {
    this.#changed.delete(record);
    this.#removed.push(record.id);
  }

  onRulesChanged(): void {
    for (const record of this.engine.log.all())
      if (!haveSameItems(this.#ruleIdsOf(record), this.#sentRuleIds.get(record) ?? []))
        this.#changed.add(record);
  }

  take(): NonNullable<Update['log']> {
    const rows: RequestView[] = [];
    for (const record of this.#changed) {
      if (rows.length === ROWS_PER_UPDATE) break;
      this.#changed.delete(record);
      const ruleIds = this.#ruleIdsOf(record);
      if (ruleIds.length > 0) this.#sentRuleIds.set(record, ruleIds);
      else this.#sentRuleIds.delete(record);
      rows.push({ ...record.toRow(), ruleIds: this.#sentRuleIds.get(record) });
    }
    return { rows, removed: this.#removed.splice(0), dropped: this.engine.log.dropped };
  }

  #ruleIdsOf(record: RequestRecord): string[] {
    const { request } = record;
    return this.engine.pipeline.rules
      .matchingAny(request)
      .filter((rule) =>
        isMessageRule(rule)
          ? record.isConnection && isWantedBy(rule.match, request, { isHotReload: record.isHotReload })
          : actsOnRequest(rule, request),
      )
      .map(({ id }) => id);
  }
}
