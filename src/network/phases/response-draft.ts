import { asEditOf, type Content, charsetOf, inDeclaredCharset, inUtf8 } from '../../rules/body-text.ts';
import { allowCors } from '../../rules/cors.ts';
import type { BodyChange } from '../../rules/fault.ts';
import { changeHeaders, diffHeaders, headerValue } from '../../rules/headers.ts';
import { type HttpResponse, isBodiless, type ResponseHead } from '../../rules/http.ts';
import { forbidsEmbedding } from '../../rules/resource-policy.ts';
import { isRedirect } from '../body-policy.ts';
import type { Answer, BodyReading, Exchange, Outgoing } from '../exchange.ts';
import type { Tracer } from './tracer.ts';
import { toWholeResponse } from './whole-response.ts';

interface Source {
  answer: Answer;
  outgoing: Outgoing;
}

const BENEATH_DEBUGGER = /^(clear-site-data|strict-transport-security)$/i;

/** A response on its way to the page. The server's body stays unread, and so streams, until a change needs it. */
export class ResponseDraft implements Answer {
  head: ResponseHead;
  #body: Uint8Array | undefined;
  #original: Uint8Array | undefined;
  #isReplaced = false;
  /** The body as somebody read it during a hold, which makes a new text an edit of it. */
  #inspected: Uint8Array | undefined;

  private constructor(
    private readonly exchange: Exchange,
    private readonly tracer: Tracer,
    private readonly source?: Source,
  ) {
    this.head = source?.answer.head ?? { status: 200, headers: [] };
  }

  static real(exchange: Exchange, tracer: Tracer, source: Source): ResponseDraft {
    return new ResponseDraft(exchange, tracer, source);
  }

  static mocked(exchange: Exchange, tracer: Tracer, response: HttpResponse): ResponseDraft {
    const draft = new ResponseDraft(exchange, tracer);
    draft.replace(response);
    return draft;
  }

  async read(): Promise<BodyReading> {
    const reading = await this.#read();
    if ('bytes' in reading) this.#inspected = reading.bytes;
    return reading;
  }

  async #read(): Promise<BodyReading> {
    if (this.#body || !this.source) return { bytes: this.#body ?? new Uint8Array() };
    const reading = await this.source.answer.read();
    if ('bytes' in reading) this.#original = reading.bytes;
    return reading;
  }

  allowCors(): void {
    const headers = allowCors(this.head.headers, this.exchange.request);
    if (headers.length !== this.head.headers.length) this.head = { ...this.head, headers };
  }

  async deliver(): Promise<void> {
    const { exchange, tracer, source, head } = this;
    if (source && head === source.answer.head && !this.#body) return exchange.pass(source.outgoing);
    if (this.#isForbiddenByRule()) return exchange.fail('blockedbyresponse');
    const changed = Object.keys(diffHeaders(source?.answer.head.headers ?? [], head.headers));
    for (const name of changed.filter((each) => BENEATH_DEBUGGER.test(each)))
      tracer.warn(`Chrome acts on ${name} only as the server sent it. Script alone sees the change.`);
    const bodiless = isBodiless(exchange.request, head);
    // Chrome makes or drops a redirect only for a whole response.
    const hasRedirect = isRedirect(head) || (source !== undefined && isRedirect(source.answer.head));
    const body = bodiless ? new Uint8Array() : (this.#body ?? (hasRedirect ? new Uint8Array() : undefined));
    const received = source && { ...source.answer.head, body: this.#original };
    if (source && !body) {
      tracer.record({ received, delivered: head });
      return exchange.pass(source.outgoing, head);
    }
    const whole = { ...head, body: body ?? new Uint8Array() };
    const delivered = await toWholeResponse(
      whole,
      { fromServer: source?.answer.head.headers, bodiless },
      tracer,
    );
    tracer.record({ received, delivered });
    return exchange.respond(delivered);
  }

  replace({ body, ...head }: HttpResponse): void {
    this.head = head;
    this.#body = body;
    this.#isReplaced = true;
  }

  async dropCookies(): Promise<void> {
    const answer = this.source?.answer;
    if (answer?.dropCookies) await answer.dropCookies();
    else if (answer)
      this.tracer.warn('Any cookie that the server set stays: the browser had stored it already.');
  }

  /** Gives the reason if the body had to be left alone. */
  async changeBody(change: BodyChange): Promise<string | undefined> {
    if (isRedirect(this.head)) return 'a redirect has none';
    const answer = this.#isReplaced ? undefined : this.source?.answer;
    if (!('edit' in change)) {
      const refusal = answer?.refuseChange?.();
      if (refusal) return refusal;
      // The old body is needed only as proof, so only if someone is watching.
      if (this.tracer.observer.onTrace) await this.#read();
      this.replace({ ...this.head, ...this.#contentFor(change) });
      return undefined;
    }
    const reading = await this.#read();
    if ('unread' in reading) return reading.unread;
    const edited = change.edit(reading.bytes, charsetOf(this.head.headers, reading.bytes));
    const refusal = edited ? answer?.refuseChange?.(edited) : 'it is not JSON';
    if (!refusal) this.#body = edited;
    return refusal;
  }

  /** Chrome checks the resource policy beneath the debugger, and so only the server's. */
  #isForbiddenByRule(): boolean {
    const { url, type, headers } = this.exchange.request;
    if (type === 'document' || headerValue(headers, 'origin')) return false;
    const added = this.head.headers.filter((header) => !this.source?.answer.head.headers.includes(header));
    return forbidsEmbedding(added, url, headerValue(headers, 'referer') ?? url);
  }

  #contentFor(change: Exclude<BodyChange, { edit: unknown }>): Content {
    const { headers } = this.head;
    if ('replacement' in change) {
      const { replacement: body, contentType } = change;
      return {
        body,
        headers: contentType ? changeHeaders(headers, { 'Content-Type': contentType }) : headers,
      };
    }
    const { text, namesCharset } = change;
    if (namesCharset) return inDeclaredCharset(text, headers);
    const before = this.#inspected;
    return before
      ? asEditOf({ headers, body: before }, text, this.exchange.request.type)
      : inUtf8(text, headers);
  }
}
