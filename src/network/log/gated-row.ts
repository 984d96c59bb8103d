import { mediaType } from '../../rules/headers.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { errorTextOf } from '../../rules/network-errors.ts';
import type { Outcome } from '../gate/gate-exchange.ts';
import type { ProtocolEvent } from '../protocol.ts';
import { reasonPhrase } from '../reason-phrase.ts';
import { CANCELED, type RequestRecord } from './request-record.ts';

/** What a row needs of the recorder that made it. */
export interface RowOwner {
  handle(event: ProtocolEvent): void;
  end(error?: string): void;
  /** Chrome's reports need no longer go through the row. */
  forget(): void;
}

/** The row of a call that a gate stopped. Chrome reports such a call only once it is sent, and not what the app got. */
export class GatedRow {
  /** The request that the browser has been told to make, until Chrome reports it. */
  expected: HttpRequest | undefined;
  /** Chrome's reports of a response that the app has not been given. */
  #keptBack: ProtocolEvent[] | undefined;

  constructor(
    readonly record: RequestRecord,
    private readonly owner: RowOwner,
  ) {}

  expect(request: HttpRequest, isKeptBack: boolean): void {
    this.expected = request;
    this.#keptBack = isKeptBack ? [] : undefined;
  }

  /** False if the event should be recorded now. */
  keepsBack(event: ProtocolEvent): boolean {
    this.#keptBack?.push(event);
    return this.#keptBack !== undefined;
  }

  finish(outcome: Outcome, isReplaced: boolean): void {
    const { record, owner } = this;
    const events = this.#keptBack ?? [];
    // Chrome reports nothing of a call that CORS or a policy stopped in the page, or that a script's wrapper answered.
    if (!isReplaced && record.networkId) {
      this.#keptBack = undefined;
      owner.forget();
      for (const event of events) owner.handle(event);
      return;
    }
    if ('error' in outcome) return this.#fail(outcome.error);
    const { status, headers } = outcome.head;
    record.response = { status, headers, statusText: reasonPhrase(status), mimeType: mediaType(headers) };
    record.respondedAt = Date.now();
    record.size = outcome.body?.length;
    this.#end();
  }

  cancel(): void {
    this.#end(CANCELED);
  }

  #fail(error: Extract<Outcome, { error: string }>['error']): void {
    if (error === 'cors') this.record.errorDetail = 'CORS error';
    this.#end(errorTextOf(error === 'cors' ? 'failed' : error));
  }

  #end(error?: string): void {
    this.record.onAbandoned(undefined);
    this.owner.forget();
    this.owner.end(error);
  }
}
