import { decodeText, encodeText } from '../../base/bytes.ts';
import { isJsonObject, type Json, tryParseJson } from '../../base/json.ts';
import { unlessAborted } from '../../base/until.ts';
import { callNameOf } from '../../rules/calls.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from '../../rules/http.ts';
import { NETWORK_ERRORS, type NetworkError } from '../../rules/network-errors.ts';
import type { Answer, BodyReading, Exchange, Outgoing } from '../exchange.ts';
import { refusalOfChange } from './instances.ts';
import type { CallCommand, CallEnding, FunctionOutcome, ValueCopy } from './wire.ts';

/** What the app got from a call. A mock with an error status is an answer here, though the app's promise rejects. */
export type CallResult =
  { head: ResponseHead; reading: BodyReading; hasStandIns?: boolean } | { error: string };

export interface FunctionExchangeHost {
  readonly id: number;
  /** Resolves when the function has returned or thrown. */
  readonly outcome: Promise<FunctionOutcome>;
  send(command: CallCommand): void;
  onResult(result: CallResult): void;
}

const RETURNED: ResponseHead = { status: 200, headers: [] };
const THREW: ResponseHead = { status: 500, headers: [] };
const DOM_NAMES: Partial<Record<NetworkError, string>> = { aborted: 'AbortError', timedout: 'TimeoutError' };

/** A call that waits in a page, as a request for the pipeline. The function takes the server's part. */
export class FunctionExchange implements Exchange {
  #kept: FunctionOutcome | undefined;

  constructor(
    readonly request: HttpRequest,
    readonly signal: AbortSignal,
    private readonly host: FunctionExchangeHost,
  ) {}

  async fail(error: NetworkError): Promise<void> {
    const reason = error === 'failed' ? '' : `: ${NETWORK_ERRORS[error].words}`;
    const [message, domName] = [`${this.#name} failed${reason}`, DOM_NAMES[error]];
    this.#end({ kind: 'error', message, domName }, { error: `${domName ?? 'Error'}: ${message}` });
  }

  async respond({ body, ...head }: HttpResponse): Promise<void> {
    const json = body.length > 0 ? decodeText(body) : undefined;
    const ending: CallEnding =
      head.status < 400 ? { kind: 'value', json } : this.#errorFor(head.status, tryParseJson(json));
    this.#end(ending, { head, reading: { bytes: body } });
  }

  async pass(outgoing: Outgoing): Promise<void> {
    if (this.#kept) return this.#end({ kind: 'own' }, resultOf(this.#kept));
    this.#run(outgoing, false);
    void this.host.outcome.then((outcome) => this.host.onResult(resultOf(outcome)));
  }

  /** An error is kept back like a result, so that a hold shows the loading state of a function that throws too. */
  async fetch(outgoing: Outgoing): Promise<Answer> {
    this.#run(outgoing, true);
    const outcome = await unlessAborted(this.host.outcome, this.signal);
    this.#kept = outcome;
    if ('threw' in outcome) {
      const unread = `the function threw ${outcome.threw}`;
      return { head: THREW, read: async () => ({ unread }), refuseChange: () => unread };
    }
    const { returned } = outcome;
    return {
      head: RETURNED,
      read: async () => readingOf(returned),
      refuseChange: (edited) =>
        edited && returned.hasStandIns
          ? refusalOfChange(tryParseJson(returned.json), tryParseJson(decodeText(edited)))
          : undefined,
    };
  }

  get #name(): string {
    return callNameOf(this.request.url) ?? '';
  }

  #run({ request: { body } }: Outgoing, keepsBack: boolean): void {
    const args = body === this.request.body ? undefined : body;
    this.host.send({ kind: 'run', id: this.host.id, args, keepsBack });
  }

  #end(ending: CallEnding, result: CallResult): void {
    this.host.send({ kind: 'end', id: this.host.id, ending });
    this.host.onResult(result);
  }

  #errorFor(status: number, body: Json | undefined): CallEnding {
    const fields = isJsonObject(body) ? body : {};
    const message = [body, fields.message, fields.error].find((each) => typeof each === 'string');
    return {
      kind: 'error',
      message: message ?? `${this.#name} failed with status ${status}`,
      fields: { status, ...fields },
    };
  }
}

export function resultOf(outcome: FunctionOutcome): CallResult {
  if ('threw' in outcome) return { error: outcome.threw || 'an empty text' };
  const { returned } = outcome;
  return { head: RETURNED, reading: readingOf(returned), hasStandIns: returned.hasStandIns };
}

function readingOf({ json, problem }: ValueCopy): BodyReading {
  return problem ? { unread: problem } : { bytes: encodeText(json ?? '') };
}
