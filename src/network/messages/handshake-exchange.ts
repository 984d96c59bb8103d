import { Emitter } from '../../base/emitter.ts';
import { unlessAborted } from '../../base/until.ts';
import { headerValue } from '../../rules/headers.ts';
import type { HttpRequest, ResponseHead } from '../../rules/http.ts';
import type { NetworkError } from '../../rules/network-errors.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Answer, Exchange } from '../exchange.ts';
import type { Verdict } from './wire.ts';

export interface HandshakeHost {
  leavesOut(rule: Rule): boolean;
  isOffline(): boolean;
  /** The page is about to be told to connect. */
  onConnecting(): void;
  /** False unless a replay is there to be the server. */
  onAnswered(head: ResponseHead): boolean;
  onFailed(error: NetworkError): void;
}

/** A WebSocket's handshake that waits in a page, as a request for the pipeline. */
export class HandshakeExchange implements Exchange {
  readonly leavesOut: Exchange['leavesOut'];
  readonly #verdicts = new Emitter<Verdict>();
  readonly #asked = new Emitter();

  constructor(
    readonly request: HttpRequest,
    readonly signal: AbortSignal,
    private readonly host: HandshakeHost,
  ) {
    this.leavesOut = host.leavesOut;
  }

  /** For each time that the page asks. The second time, the server has accepted. */
  nextVerdict(): Promise<Verdict> {
    const verdict = this.#verdicts.next();
    this.#asked.emit();
    return verdict;
  }

  async fail(error: NetworkError): Promise<void> {
    this.host.onFailed(error);
    this.#verdicts.emit('refuse');
  }

  /** Script is told nothing of an answer that is not the server's acceptance. */
  async respond(head: ResponseHead): Promise<void> {
    if (this.host.isOffline()) return this.fail('internetdisconnected');
    if (head.status !== 101 || !this.host.onAnswered(head)) return this.fail('failed');
    this.#verdicts.emit({ protocol: headerValue(head.headers, 'sec-websocket-protocol') ?? '' });
  }

  async pass(): Promise<void> {
    this.#connect('connect');
  }

  async fetch(): Promise<Answer | undefined> {
    const accepted = this.#asked.next();
    if (!this.#connect('try')) return undefined;
    await unlessAborted(accepted, this.signal);
    return { head: { status: 101, headers: [] }, read: async () => ({ unread: 'a handshake has none' }) };
  }

  #connect(verdict: Verdict): boolean {
    if (this.host.isOffline()) void this.fail('internetdisconnected');
    else {
      this.host.onConnecting();
      this.#verdicts.emit(verdict);
    }
    return !this.host.isOffline();
  }
}
