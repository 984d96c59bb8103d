import * as v from 'valibot';
import { logFailure } from '../../base/debug-log.ts';
import { within } from '../../base/timers.ts';
import type { Connection } from '../../network/cdp/connection.ts';
import { type GateScope, SCOPE_GONE } from '../../network/gate/gate-handle.ts';
import { keyOf, scopesOf } from '../../network/gate/gate-scopes.ts';
import { CannotSee } from './observations.ts';
import {
  type BlockingCall,
  type Box,
  NODE_KINDS,
  type PageLink,
  type PageSnapshot,
  PROBE_KEY,
  type Probe,
  type ProbeLaunch,
  type Step,
  type StepOrder,
} from './probe/wire.ts';

/** A page may stall for a while and still be judged. A worker may well compute for ever. */
const ANSWER_MS = { document: 20_000, worker: 3000 };

/** A worker that has not answered by then has failed, or has ended already. */
const WORKER_START_MS = 2000;

const Finite = v.pipe(v.number(), v.finite());
const Flag = v.optional(v.boolean());
const BoxSchema = v.tuple([Finite, Finite, Finite, Finite]);
const StepSchema = v.object({
  at: Finite,
  changedAt: v.optional(Finite),
  ranTimeouts: v.boolean(),
  newWorkers: Finite,
});
const NodeSchema = v.object({
  kind: v.picklist(NODE_KINDS),
  text: v.string(),
  place: v.string(),
  box: BoxSchema,
  region: v.optional(v.picklist(['main', 'around'])),
  red: v.optional(v.string()),
  paint: v.optional(v.string()),
  isBusy: Flag,
  isControl: Flag,
  isCode: Flag,
  isDisabled: Flag,
  isEmpty: Flag,
  isAlert: Flag,
  isToast: Flag,
  isLogin: Flag,
});
const SnapshotSchema = v.object({
  nodes: v.array(NodeSchema),
  title: v.string(),
  route: v.string(),
  covered: v.array(v.string()),
  view: BoxSchema,
  area: BoxSchema,
  isCut: Flag,
});
const BlockingCallsSchema = v.array(
  v.object({ method: v.string(), url: v.pipe(v.string(), v.url()), snapshot: SnapshotSchema }),
);

const LinksSchema = v.array(
  v.object({ url: v.string(), words: v.string(), acts: Flag, isInNavigation: Flag }),
);

/** `source` is `probe/main.ts` as one script, which each host comes by in its own way. */
export function probeScript(source: string, launch: ProbeLaunch): string {
  return `((launch) => {${source}\n})(${JSON.stringify(launch)})`;
}

/** The probes in a tab's documents and workers. They run in the page's own world, so what they say is checked. */
export class Probes {
  /** By their keys, the scopes that are too busy to answer, and the workers that have a probe. */
  readonly #silent = new Set<string>();
  readonly #started = new Set<string>();
  #workers = { count: 0, dueBy: 0 };

  constructor(
    private readonly connection: Connection,
    private readonly script: string,
  ) {}

  /** Nothing while the top document is being replaced. */
  async step(order: StepOrder): Promise<Step[] | undefined> {
    const steps = await this.#askAll(StepSchema, 'step', order);
    const newWorkers = steps.reduce((sum, step) => sum + (step?.newWorkers ?? 0), 0);
    if (newWorkers > 0)
      this.#workers = { count: this.#workers.count + newWorkers, dueBy: Date.now() + WORKER_START_MS };
    return steps[0] && steps.flatMap((step) => step ?? []);
  }

  /** The page has started a worker that is not running yet. */
  get awaitsWorker(): boolean {
    return this.#started.size < this.#workers.count && Date.now() < this.#workers.dueBy;
  }

  /** Of all documents as one. Nothing while the top one is being replaced. */
  async snapshot(): Promise<PageSnapshot | undefined> {
    const [top, ...frames] = await this.#askAll(SnapshotSchema, 'snapshot');
    if (!top) return undefined;
    const all = [top, ...frames].flatMap((each) => each ?? []);
    return {
      ...top,
      nodes: all.flatMap(({ nodes }) => nodes),
      covered: all.flatMap(({ covered }) => covered),
      ...(all.some(({ isCut }) => isCut) && { isCut: true }),
    };
  }

  badSelector(): Promise<string | undefined> {
    return this.#ask(this.#top(), v.string(), 'badSelector');
  }

  async links(): Promise<PageLink[]> {
    return (await this.#ask(this.#top(), LinksSchema, 'links')) ?? [];
  }

  async takeBlockingCalls(): Promise<BlockingCall[]> {
    return (await this.#askAll(BlockingCallsSchema, 'takeBlockingCalls')).flatMap((calls) => calls ?? []);
  }

  drawDialog(text?: string): Promise<Box | undefined> {
    return this.#ask(this.#top(), BoxSchema, 'drawDialog', text);
  }

  async tell(method: 'resume' | 'dropTimers'): Promise<void> {
    await this.#askAll(v.unknown(), method);
  }

  #top(): GateScope | undefined {
    const { documents } = this.connection;
    return documents.all().findLast(({ frameId }) => frameId === documents.topFrameId);
  }

  /** The top document's answer comes first. */
  #askAll<Answer>(
    schema: v.GenericSchema<unknown, Answer>,
    method: keyof Probe,
    argument?: unknown,
  ): Promise<(Answer | undefined)[]> {
    const top = this.#top();
    const others = scopesOf(this.connection).filter(
      ({ frameId }) => frameId !== this.connection.documents.topFrameId,
    );
    return Promise.all([top, ...others].map((scope) => this.#ask(scope, schema, method, argument)));
  }

  async #ask<Answer>(
    scope: GateScope | undefined,
    schema: v.GenericSchema<unknown, Answer>,
    method: keyof Probe,
    argument?: unknown,
  ): Promise<Answer | undefined> {
    if (!scope || this.#silent.has(keyOf(scope))) return undefined;
    const isWorker = scope.frameId === undefined;
    // A worker has no timers yet while it waits for the debugger, so its probe comes with the first question.
    const start = isWorker && !this.#started.has(keyOf(scope)) ? `${this.script};` : '';
    const call = `globalThis[Symbol.for('${PROBE_KEY}')]?.${method}(${JSON.stringify(argument) ?? ''})`;
    const answer = await within(
      ANSWER_MS[isWorker ? 'worker' : 'document'],
      this.#evaluate(scope, start + call),
    );
    if (!answer) return this.#giveUp(scope);
    const parsed = v.safeParse(schema, answer.value);
    if (isWorker && parsed.success && method === 'step') this.#started.add(keyOf(scope));
    return parsed.success ? parsed.output : undefined;
  }

  async #evaluate({ sessionId, contextId }: GateScope, expression: string): Promise<{ value: unknown }> {
    const call = {
      expression,
      uniqueContextId: contextId,
      awaitPromise: true,
      returnByValue: true,
      silent: true,
    };
    const answer = await this.connection.port
      .send('Runtime.evaluate', call, sessionId)
      .catch(logFailure('ask a page’s probe', SCOPE_GONE));
    return { value: answer?.result.value };
  }

  #giveUp(scope: GateScope): undefined {
    this.#silent.add(keyOf(scope));
    if (scope.frameId === undefined) return undefined;
    // In the user's own tab, a page in an endless loop would block all later runs.
    this.connection.port
      .send('Runtime.terminateExecution', undefined, scope.sessionId)
      .catch(logFailure('stop a page', SCOPE_GONE));
    throw new CannotSee(`The page did not respond for ${ANSWER_MS.document / 1000} s.`);
  }
}
