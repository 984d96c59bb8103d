import { sleep } from '../../base/timers.ts';
import type { Answer, Exchange, Outgoing } from '../../network/exchange.ts';
import type { Effect } from '../../network/trace.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from '../../rules/http.ts';
import type { NetworkError } from '../../rules/network-errors.ts';
import { transferTime } from '../../rules/throttling.ts';
import type { Responder, Served } from './responder.ts';

/** A paused request whose server is a recording. */
export class ReplayedExchange implements Exchange {
  readonly leavesOut: Exchange['leavesOut'];
  /** Set once the recording, or on a miss the network, has been asked. */
  #source: Served | 'network' | undefined;

  constructor(
    private readonly responder: Responder,
    private readonly real: Exchange,
    private readonly report: (effect: Effect) => void,
  ) {
    this.leavesOut = real.leavesOut;
  }

  get request(): HttpRequest {
    return this.real.request;
  }

  get signal(): AbortSignal {
    return this.real.signal;
  }

  fail(error: NetworkError): Promise<void> {
    if (!this.#source) this.responder.onRefused(this.request);
    return this.real.fail(error);
  }

  respond(response: HttpResponse): Promise<void> {
    if (!this.#source) this.responder.onRefused(this.request);
    return this.real.respond(response);
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    const source = this.#source ?? (await this.#ask(false));
    if (source === 'network') return this.real.pass(outgoing, head);
    if (!source) return;
    const { response, feed } = source;
    if (outgoing.throttling)
      await sleep(transferTime(response.body.length, outgoing.throttling), this.signal);
    if (feed) this.responder.connections.expect(this.request, feed);
    await this.real.respond({ ...response, ...head });
  }

  async fetch(outgoing: Outgoing): Promise<Answer | undefined> {
    const source = await this.#ask(true);
    if (source === 'network') return this.real.fetch(outgoing);
    if (!source) return undefined;
    const { status, headers, body } = source.response;
    return {
      head: { status, headers },
      read: async () => (source.feed ? { unread: 'the response is a stream' } : { bytes: body }),
    };
  }

  /** Nothing if the request has been failed. */
  async #ask(beforeRules: boolean): Promise<Served | 'network' | undefined> {
    const { request, signal, report } = this;
    const reply = await this.responder.reply({ request, signal, report, beforeRules });
    if (typeof reply === 'object' && 'failure' in reply) await this.real.fail(reply.failure);
    else this.#source = reply;
    return this.#source;
  }
}
