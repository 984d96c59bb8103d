import type { Engine } from '../../../network/engine.ts';
import { toInitiator } from '../../../network/log/protocol-facts.ts';
import type { RequestRecord } from '../../../network/log/request-record.ts';
import { restoreBody } from '../../../network/log/restore-body.ts';
import { withoutFragment } from '../../../rules/http.ts';
import type { ObservedRequest } from '../../intents.ts';

/** How far DevTools' start of a request can be from the log's. */
const SAME_START_MS = 1000;

/** Puts what DevTools saw into a tab's log: before the panel opened, and while the debugger cannot attach. */
export class DevToolsRequests {
  /** What started earlier was cleared away, and must not come back. */
  #clearedAt = 0;

  constructor(private readonly engine: Engine) {}

  onCleared(): void {
    this.#clearedAt = Date.now();
  }

  /** DevTools never reports an end for the requests of a page that is gone. */
  onNavigated(): void {
    for (const record of this.engine.log.all()) {
      if (!record.isFromDevTools || record.endedAt !== undefined) continue;
      record.end(Date.now());
      this.engine.log.touch(record);
    }
  }

  /** Lists those that the log lacks. Gives the id of each, or null where it was left out. */
  addEarlier(requests: ObservedRequest[]): (number | null)[] {
    const listed = this.#findListed(requests);
    return requests.map((each) =>
      listed.has(each) || each.startedAt < this.#clearedAt ? null : this.add(each),
    );
  }

  add(observed: ObservedRequest): number {
    const record = this.engine.log.add(observed.request, observed.startedAt);
    record.isFromDevTools = true;
    record.byServiceWorker = observed.byServiceWorker === true;
    this.#fill(record, observed);
    return record.id;
  }

  update(id: number, observed: ObservedRequest): void {
    const record = this.engine.log.get(id);
    if (record?.isFromDevTools) this.#fill(record, observed);
  }

  #fill(
    record: RequestRecord,
    { response, body, error, size, source, initiator, ...times }: ObservedRequest,
  ): void {
    const { engine } = this;
    const responseBody = body && response && restoreBody(body.data, body.base64, response);
    Object.assign(record, { response, size, source, responseBody, respondedAt: times.respondedAt });
    record.initiator = initiator && toInitiator(initiator);
    if (times.endedAt !== undefined && record.endedAt === undefined) {
      record.end(times.endedAt, error === 'net::ERR_ABORTED' ? record.errorOnCancel : error);
      engine.creditHostBlock(record);
    }
    engine.log.accountForBodies(record);
    engine.log.touch(record);
  }

  /** Each listed request accounts for one of DevTools', the nearest in time, since a page may repeat a call. */
  #findListed(requests: ObservedRequest[]): Set<ObservedRequest> {
    const keyOf = ({ request }: Pick<RequestRecord, 'request'>): string =>
      `${request.method} ${withoutFragment(request.url)}`;
    const byCall = new Map(requests.map((each): [string, ObservedRequest[]] => [keyOf(each), []]));
    for (const each of requests) byCall.get(keyOf(each))?.push(each);
    const listed = new Set<ObservedRequest>();
    for (const record of this.engine.log.all()) {
      const gap = ({ startedAt }: ObservedRequest): number =>
        record.wasOpenEarlier ? 0 : Math.abs(startedAt - record.startedAt);
      const [nearest] = (byCall.get(keyOf(record)) ?? [])
        .filter((each) => gap(each) < SAME_START_MS && !listed.has(each))
        .sort((one, other) => gap(one) - gap(other));
      if (nearest) listed.add(nearest);
    }
    return listed;
  }
}
