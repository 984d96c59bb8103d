import { Emitter } from '../../base/emitter.ts';
import { isJsonObject } from '../../base/json.ts';
import { isNumeric, toDouble } from '../../base/long-number.ts';
import { sleep } from '../../base/timers.ts';
import type { Answer, Exchange, Outgoing } from '../../network/exchange.ts';
import type { Upstream } from '../../network/pipeline.ts';
import type { Effect } from '../../network/trace.ts';
import { API_TYPES, type HttpRequest, type HttpResponse, type ResponseHead } from '../../rules/http.ts';
import type { NetworkError } from '../../rules/network-errors.ts';
import { transferTime } from '../../rules/throttling.ts';
import type { HarEntry } from '../har.ts';
import { failureOf } from '../har-entry.ts';
import type { Session } from '../session.ts';
import { RecordedAnswers } from './recorded-answers.ts';

export interface ReplayOptions {
  /** `api` leaves the app's pages and files to its server. */
  scope: 'all' | 'api';
  speed: 'instant' | 'recorded';
  onMiss: 'fail' | 'pass';
}

export const DEFAULT_REPLAY: ReplayOptions = { scope: 'all', speed: 'instant', onMiss: 'fail' };

const LISTED_MISSES = 200;

/** A session in the network's place. */
export class Replay implements Upstream {
  readonly changed = new Emitter();
  /** As in `GET https://…`, each once. */
  readonly misses = new Set<string>();
  answered = 0;
  /** Lets a host keep recorded pages and scripts from origins that the user has not allowed. */
  mayServeCode: (url: string) => boolean = () => true;
  readonly answers: RecordedAnswers;

  constructor(
    session: Pick<Session, 'site' | 'entries'>,
    site: string | undefined,
    readonly options: ReplayOptions,
  ) {
    this.answers = new RecordedAnswers(session, site);
  }

  /** Anything that writes counts as an API call, a form or a beacon too. */
  covers({ type, method }: HttpRequest): boolean {
    return this.options.scope === 'all' || API_TYPES.includes(type) || method !== 'GET';
  }

  standIn(exchange: Exchange, report: (effect: Effect) => void): Exchange {
    return new ReplayedExchange(this, exchange, report);
  }

  rewind(): void {
    this.answers.rewind();
    this.misses.clear();
    this.answered = 0;
    this.changed.emit();
  }
}

class ReplayedExchange implements Exchange {
  /** Set once the recording, or on a miss the network, has been asked. */
  #source: HttpResponse | 'network' | undefined;

  constructor(
    private readonly replay: Replay,
    private readonly real: Exchange,
    private readonly report: (effect: Effect) => void,
  ) {}

  get request(): HttpRequest {
    return this.real.request;
  }

  get signal(): AbortSignal {
    return this.real.signal;
  }

  fail(error: NetworkError): Promise<void> {
    this.#skipRulesAnswer();
    return this.real.fail(error);
  }

  respond(response: HttpResponse): Promise<void> {
    this.#skipRulesAnswer();
    return this.real.respond(response);
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    const source = this.#source ?? (await this.#ask(false));
    if (source === 'network') return this.real.pass(outgoing, head);
    if (!source) return;
    if (outgoing.throttling) await sleep(transferTime(source.body.length, outgoing.throttling), this.signal);
    await this.real.respond({ ...source, ...head });
  }

  async fetch(outgoing: Outgoing): Promise<Answer | undefined> {
    const source = await this.#ask(true);
    if (source === 'network') return this.real.fetch(outgoing);
    return (
      source && {
        head: { status: source.status, headers: source.headers },
        read: async () => ({ bytes: source.body }),
      }
    );
  }

  /** A rule answers now as one did in the recording. Left in line, that recorded fault would hit the retry as well. */
  #skipRulesAnswer(): void {
    const entry = this.#source ? undefined : this.replay.answers.peek(this.request);
    if (entry?._faultline?.byRule) this.replay.answers.use(entry);
  }

  /** Nothing if the request has been failed. */
  async #ask(beforeRules: boolean): Promise<HttpResponse | 'network' | undefined> {
    const { replay, request } = this;
    const isCode = ['document', 'script', 'other'].includes(request.type);
    const entry = isCode && !replay.mayServeCode(request.url) ? undefined : replay.answers.peek(request);
    if (entry) {
      replay.answers.use(entry);
      replay.answered++;
    } else if (replay.misses.size < LISTED_MISSES)
      replay.misses.add(`${request.method} ${request.url.slice(0, 500)}`);
    replay.changed.emit();
    this.report({
      type: 'respond',
      decides: true,
      tag: entry ? 'Replay' : 'Miss',
      sentence: entry ? 'Answered from the session' : 'The session has no answer for it',
    });

    if (entry && replay.options.speed === 'recorded') await sleep(networkTime(entry), this.signal);
    const failure = entry ? failureOf(entry) : replay.options.onMiss === 'fail' ? 'failed' : undefined;
    if (failure) await this.real.fail(failure);
    else this.#source = entry ? replay.answers.responseOf(entry, request, beforeRules) : 'network';
    return this.#source;
  }
}

/** Less the time that a rule held or delayed it, which the same rule will take again. */
function networkTime({ time, timings, _faultline }: HarEntry): number {
  return (
    time - (_faultline && isJsonObject(timings) && isNumeric(timings.blocked) ? toDouble(timings.blocked) : 0)
  );
}
