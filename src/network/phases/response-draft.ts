import { encodeText } from '../../base/bytes.ts';
import { editJson } from '../../base/edit-json.ts';
import { mergeJson } from '../../base/json.ts';
import type { Action, ActionOf } from '../../rules/action-schema.ts';
import { allowCors } from '../../rules/cors.ts';
import { type BodyChange, CORRUPTIONS } from '../../rules/faults/corrupt.ts';
import { mockResponse } from '../../rules/faults/respond.ts';
import { rewriteHead } from '../../rules/faults/rewrite.ts';
import { changeHeaders, withoutHeaders } from '../../rules/headers.ts';
import { type ResponseHead, statusAllowsBody } from '../../rules/http.ts';
import { isRedirect } from '../body-policy.ts';
import type { Answer, BodyReading, Outgoing } from '../exchange.ts';
import type { Passage } from './passage.ts';

interface Source {
  answer: Answer;
  outgoing: Outgoing;
}

/** A response on its way to the page. The server's body stays unread, and so streams, until a change needs it. */
export class ResponseDraft implements Answer {
  head: ResponseHead;
  #body: Uint8Array | undefined;
  #original: Uint8Array | undefined;

  private constructor(
    private readonly passage: Passage,
    private readonly source?: Source,
  ) {
    this.head = source?.answer.head ?? { status: 200, headers: [] };
  }

  static real(passage: Passage, answer: Answer, outgoing: Outgoing): ResponseDraft {
    return new ResponseDraft(passage, { answer, outgoing });
  }

  static mocked(passage: Passage, action: ActionOf<'respond'>): ResponseDraft {
    const draft = new ResponseDraft(passage);
    draft.#mock(action);
    return draft;
  }

  async read(): Promise<BodyReading> {
    if (this.#body || !this.source) return { bytes: this.#body ?? new Uint8Array() };
    const reading = await this.source.answer.read();
    if ('bytes' in reading) this.#original = reading.bytes;
    return reading;
  }

  allowCors(): void {
    const headers = allowCors(this.head.headers, this.passage.exchange.request);
    if (headers.length !== this.head.headers.length) this.head = { ...this.head, headers };
  }

  async apply(action: Action): Promise<void> {
    if (action.type === 'respond') this.#mock(action);
    if (action.type === 'corrupt') await this.#changeBody(CORRUPTIONS[action.mode]);
    if (action.type !== 'rewrite' || !action.response) return;
    const { body, mergeJson: patch } = action.response;
    this.head = rewriteHead(this.head, action.response, this.passage.exchange.request);
    if (body !== undefined) await this.#changeBody({ replacement: encodeText(body) });
    if (patch !== undefined) {
      await this.#changeBody({ edit: (bytes) => editJson(bytes, (value) => mergeJson(value, patch)) });
    }
  }

  deliver(): Promise<void> {
    const { passage, source, head } = this;
    if (source && head === source.answer.head && !this.#body) return passage.exchange.pass(source.outgoing);
    const bodiless = !statusAllowsBody(head.status) || passage.exchange.request.method === 'HEAD';
    // Chrome follows a new redirect only when it comes as a whole response.
    const body = bodiless
      ? new Uint8Array()
      : (this.#body ?? (isRedirect(head) ? new Uint8Array() : undefined));
    const received = source && { ...source.answer.head, body: this.#original };
    if (source && !body) {
      passage.record({ received, delivered: head });
      return passage.exchange.pass(source.outgoing, head);
    }
    const delivered = { ...head, body: body ?? new Uint8Array() };
    // The bytes are decoded by now, and of a new length.
    delivered.headers = withoutHeaders(head.headers, [
      'content-encoding',
      'transfer-encoding',
      'content-length',
    ]);
    if (!bodiless) delivered.headers.push({ name: 'Content-Length', value: String(delivered.body.length) });
    passage.record({ received, delivered });
    return passage.exchange.respond(delivered);
  }

  #mock(action: ActionOf<'respond'>): void {
    const { body, ...head } = mockResponse(action, this.passage.exchange.request);
    this.head = head;
    this.#body = body;
  }

  async #changeBody(change: BodyChange): Promise<void> {
    if (isRedirect(this.head)) return this.passage.warn('The body was left alone: a redirect has none.');
    if ('replacement' in change) {
      // The old body is needed only as proof, so only if someone is watching.
      if (this.passage.observer.onTrace) await this.read();
      this.#body = change.replacement;
      const contentType = change.contentType && { 'Content-Type': change.contentType };
      if (contentType) this.head = { ...this.head, headers: changeHeaders(this.head.headers, contentType) };
      return;
    }
    const reading = await this.read();
    if ('unread' in reading) return this.passage.warn(`The body was left alone: ${reading.unread}.`);
    const edited = change.edit(reading.bytes);
    if (edited) this.#body = edited;
    else this.passage.warn('The body was left alone: it is not JSON.');
  }
}
