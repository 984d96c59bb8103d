import * as v from 'valibot';
import { logFailure } from '../../base/debug-log.ts';
import { InputError } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import type { Connection } from '../../network/cdp/connection.ts';
import { type GateScope, SCOPE_GONE } from '../../network/gate/gate-handle.ts';
import { scopesOf } from '../../network/gate/gate-scopes.ts';
import { CannotSee } from './observations.ts';
import {
  type Box,
  NODE_KINDS,
  type PageSnapshot,
  PROBE_KEY,
  type Probe,
  type ProbeLaunch,
  type Step,
  type StepOrder,
} from './probe/wire.ts';

/** A page may stall for a while and still be judged. */
const ANSWER_MS = 20_000;

const Finite = v.pipe(v.number(), v.finite());
const Flag = v.optional(v.boolean());
const BoxSchema = v.tuple([Finite, Finite, Finite, Finite]);
const StepSchema = v.object({ at: Finite, changedAt: v.optional(Finite), ranTimers: v.boolean() });
const NodeSchema = v.object({
  kind: v.picklist(NODE_KINDS),
  text: v.string(),
  place: v.string(),
  box: BoxSchema,
  region: v.optional(v.picklist(['main', 'around'])),
  red: v.optional(v.string()),
  ...{ isBusy: Flag, isDisabled: Flag, isEmpty: Flag, isAlert: Flag, isLogin: Flag },
});
const SnapshotSchema = v.union([
  v.object({
    nodes: v.array(NodeSchema),
    covered: v.array(v.string()),
    area: BoxSchema,
    isLong: Flag,
    isCut: Flag,
  }),
  v.object({ badSelector: v.string() }),
]);

/** `source` is `probe/main.ts` as one script, which each host comes by in its own way. */
export function probeScript(source: string, launch: ProbeLaunch): string {
  return `((launch) => {${source}\n})(${JSON.stringify(launch)})`;
}

/** The probes in a tab's documents and workers. They run in the page's own world, so what they say is checked. */
export class Probes {
  constructor(private readonly connection: Connection) {}

  /** Nothing while the top document is being replaced. */
  async step(order: StepOrder): Promise<Step[] | undefined> {
    const steps = await this.#askAll(StepSchema, 'step', order);
    return steps[0] && steps.flatMap((step) => step ?? []);
  }

  /** Of all documents as one. Nothing while the top one is being replaced. */
  async snapshot(ignored: string[]): Promise<PageSnapshot | undefined> {
    const [top, ...frames] = await this.#askAll(SnapshotSchema, 'snapshot', ignored);
    if (!top) return undefined;
    if ('badSelector' in top) throw new InputError(`"${top.badSelector}" is not a CSS selector`);
    const all = [top, ...frames].flatMap((each) => (each && 'nodes' in each ? each : []));
    return {
      ...top,
      nodes: all.flatMap(({ nodes }) => nodes),
      covered: all.flatMap(({ covered }) => covered),
      ...(all.some(({ isCut }) => isCut) && { isCut: true }),
    };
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
    if (!scope) return undefined;
    const { port } = this.connection;
    const expression = `globalThis[Symbol.for('${PROBE_KEY}')]?.${method}(${JSON.stringify(argument) ?? ''})`;
    const call = {
      expression,
      uniqueContextId: scope.contextId,
      awaitPromise: true,
      returnByValue: true,
      silent: true,
    };
    const asking = port.send('Runtime.evaluate', call, scope.sessionId).then(
      ({ result }) => ({ value: result.value }),
      (error: unknown) => ({ value: logFailure('ask a page’s probe', SCOPE_GONE)(error) }),
    );
    const answer = await within(ANSWER_MS, asking);
    if (!answer) {
      // In the user's own tab, a page in an endless loop would block all later runs.
      port
        .send('Runtime.terminateExecution', undefined, scope.sessionId)
        .catch(logFailure('stop a page', SCOPE_GONE));
      throw new CannotSee(`The page did not respond for ${ANSWER_MS / 1000} s.`);
    }
    const parsed = v.safeParse(schema, answer.value);
    return parsed.success ? parsed.output : undefined;
  }
}
