import * as v from 'valibot';
import { debugLog } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { isJsonObject } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import { requestOfCall } from '../../rules/calls.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Tracer } from '../phases/tracer.ts';
import type { Pipeline } from '../pipeline.ts';
import { type CallResult, FunctionExchange, resultOf } from './function-exchange.ts';
import { FunctionReportSchema } from './report-schema.ts';
import type { CallCommand, FunctionOutcome, FunctionReport, ValueCopy } from './wire.ts';

/** Where a host notes what becomes of one call. Only the first word on its end counts. */
export interface CallRow {
  readonly tracer: Tracer;
  finish(result: CallResult): void;
  /** Its page or worker is gone. */
  cancel(): void;
  /** It goes on, and how it ends will never be known. */
  loseTrack(note?: string): void;
}

export interface FunctionCallsHost {
  readonly pipeline: Pipeline;
  /** Of the page or worker, as the browser gives it. */
  readonly origin: string;
  isAsleep(): boolean;
  send(command: CallCommand): void;
  addRow(request: HttpRequest, args: ValueCopy): CallRow;
  onProblem(message: string): void;
}

interface OpenCall {
  row: CallRow;
  finished: Emitter<FunctionOutcome>;
  gone: AbortController;
}

const OVERFLOW =
  'The page calls its faultable functions faster than they can be listed, so some calls are missing from the list.';
const TOO_MANY = `More than ${LIMITS.gatedCalls.toLocaleString('en')} function calls are open in one page, so further ones go untouched and unlisted.`;
const UNFOLLOWED =
  'The function returned an object that may start its work when it is awaited, so Faultline left it alone. Make the function async to see its result.';
const LET_GO = 'The page lost touch with Faultline, so the call went on untouched.';

/** The engine's end of one gate for functions. It takes each call through the pipeline, and keeps its row. */
export class FunctionCalls {
  readonly #open = new Map<number, OpenCall>();
  /** Those that the page keeps waiting for the pipeline. */
  readonly #waiting = new Set<OpenCall>();
  readonly #idle = new Emitter();

  constructor(private readonly host: FunctionCallsHost) {}

  receive(data: unknown): void {
    const { success, output: report } = v.safeParse(FunctionReportSchema, data);
    if (!success) return this.#refuse(data);
    if (report.kind === 'overflow') return this.host.onProblem(OVERFLOW);
    const call = this.#open.get(report.id);
    if (report.kind === 'finished') call?.finished.emit(report.outcome);
    else if (report.kind === 'called' && !call) this.#admit(report);
    else if (report.kind === 'unfollowed' && call && !this.#waiting.has(call)) {
      this.#open.delete(report.id);
      call.row.loseTrack(UNFOLLOWED);
    }
  }

  async whenIdle(): Promise<void> {
    if (this.#waiting.size > 0) await this.#idle.next();
  }

  /** For when the page or worker is gone. */
  cancelAll(): void {
    this.#endAll(({ row }) => row.cancel());
  }

  /** For when the gate has closed, and so has let its calls go on. */
  letAllGo(): void {
    for (const { row } of this.#waiting)
      row.tracer.warn(LET_GO, ({ type }) => type !== 'hold' && type !== 'delay');
    this.#endAll(({ row }) => row.loseTrack());
  }

  #endAll(end: (call: OpenCall) => void): void {
    for (const call of this.#open.values()) {
      call.gone.abort();
      end(call);
    }
    this.#open.clear();
  }

  #admit({ id, name, args, isWaiting }: Extract<FunctionReport, { kind: 'called' }>): void {
    const { host } = this;
    if (this.#open.size >= LIMITS.gatedCalls) {
      host.onProblem(TOO_MANY);
      return isWaiting ? host.send({ kind: 'run', id }) : undefined;
    }
    const request = requestOfCall(name, host.origin, args.json);
    const call: OpenCall = {
      row: host.addRow(request, args),
      finished: new Emitter(),
      gone: new AbortController(),
    };
    this.#open.set(id, call);
    const outcome = call.finished.next();
    const onResult = (result: CallResult): void => {
      this.#open.delete(id);
      call.row.finish(result);
    };
    if (!isWaiting) return void outcome.then((own) => onResult(resultOf(own)));
    const exchange = new FunctionExchange(request, call.gone.signal, {
      id,
      outcome,
      onResult,
      send: host.send,
    });
    if (host.isAsleep()) return void exchange.pass({ request });
    if (args.json === undefined) this.#warnOfUnreadArguments(request, call.row.tracer, args.problem);
    void this.#settle(call, exchange);
  }

  async #settle(call: OpenCall, exchange: FunctionExchange): Promise<void> {
    this.#waiting.add(call);
    try {
      await this.host.pipeline.run(exchange, call.row.tracer);
    } catch (error) {
      if (call.gone.signal.aborted) return;
      debugLog.add('apply a fault to a function', error);
      call.row.tracer.warn('The fault could not be applied, so the call failed.', () => true);
      await exchange.fail('failed');
    } finally {
      this.#waiting.delete(call);
      if (this.#waiting.size === 0) this.#idle.emit();
    }
  }

  #warnOfUnreadArguments(request: HttpRequest, tracer: Tracer, problem = 'they are unknown'): void {
    const { rules, site } = this.host.pipeline;
    for (const rule of rules.expecting(request).filter(({ match }) => match.body))
      tracer.warnNotApplied(rule, `the arguments could not be compared, as ${problem}`, site);
  }

  /** A call that the engine cannot read must not hang. */
  #refuse(data: unknown): void {
    debugLog.add('read a report of a function call');
    if (isJsonObject(data) && data.kind === 'called' && typeof data.id === 'number')
      this.host.send({ kind: 'run', id: data.id });
  }
}
