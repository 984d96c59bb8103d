import { decodeText, encodeText } from '../../src/base/bytes.ts';
import { toHeaderRecord, toHeaders } from '../../src/rules/headers.ts';
import { TODOS } from './server.ts';

/** Answers every request with TODOS, as the loopback server does. */
export const answerTodos = () => ({
  status: 200,
  headers: { 'Content-Type': 'application/json' },
  text: JSON.stringify(TODOS),
});

/** A paused request with no browser behind it. `serve` gives `{ status, headers, text }`, or nothing for a network error. */
export class MemoryExchange {
  abort = new AbortController();
  signal = this.abort.signal;
  /** What went to the server. */
  sent = [];
  /** Whether the server's body was read, which ends its streaming. */
  wasRead = false;
  /** What the page got: `{ status, headers, text }` or `{ error }`. */
  outcome;
  #answer;

  constructor(request, serve = answerTodos) {
    this.request = request;
    this.serve = serve;
  }

  async fail(error) {
    this.#settle({ error });
  }

  async respond({ status, headers, body }) {
    this.#settle({ status, headers: toHeaderRecord(headers), text: decodeText(body) });
  }

  async pass(outgoing, head) {
    const answer = this.#answer ?? this.#send(outgoing);
    if (answer) this.#settle({ ...answer, ...(head && { ...head, headers: toHeaderRecord(head.headers) }) });
  }

  async fetch(outgoing) {
    const answer = this.#send(outgoing);
    const read = async () => {
      this.wasRead = true;
      return { bytes: encodeText(answer.text) };
    };
    return answer && { head: { status: answer.status, headers: toHeaders(answer.headers) }, read };
  }

  #send(outgoing) {
    this.sent.push(outgoing);
    this.#answer = this.serve(outgoing.request);
    if (!this.#answer) this.#settle({ error: 'network' });
    return this.#answer;
  }

  #settle(outcome) {
    if (this.outcome) throw new Error('The request was settled twice');
    this.outcome = outcome;
  }
}
