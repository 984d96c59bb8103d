import * as v from 'valibot';
import { Emitter } from '../../base/emitter.ts';
import { nestsDeeperThan, tryParseJson } from '../../base/json.ts';
import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import type { Documents } from '../cdp/documents.ts';
import type { FrameScript } from '../cdp/frame-scripts.ts';
import type { Targets } from '../cdp/targets.ts';
import type { EngineParts } from '../engine-parts.ts';
import { evaluateIn } from '../gate/gate-handle.ts';
import { originOf, scopesOf } from '../gate/gate-scopes.ts';
import type { ProtocolEvent, ProtocolPort } from '../protocol.ts';
import type { Pages, Upstream } from '../upstream.ts';
import { PageReportSchema } from './report-schema.ts';
import {
  asSource,
  PAGE_BINDING,
  PAGE_COMMAND,
  type PageCommand,
  type PageReport,
  type PageTask,
  type ReplayTask,
  taskSource,
} from './wire.ts';

export interface PageTasksContext {
  port: ProtocolPort;
  engine: EngineParts;
  targets: Targets;
  documents: Documents;
  apply(): Promise<void>;
}

const RECORD: PageTask = { kind: 'record' };

/** Starts each new document and worker of a tab with what its recording, its replay or its sweep needs there. */
export class PageTasks implements Pages {
  readonly reports = new Emitter<{ report: PageReport; origin: string }>();
  #scripts = new Map<PageTask | string, FrameScript>();
  #attached: { upstream: Upstream; detach(): void } | undefined;

  constructor(private readonly context: PageTasksContext) {}

  get storageOwner(): string {
    return this.context.engine.storageOwner;
  }

  /** Follows the engine's configuration, and gives the scripts for new documents. */
  prepare(): FrameScript[] {
    const { upstream, keepsBodies, pageScript } = this.context.engine.config;
    if (this.#attached?.upstream !== upstream) {
      this.close();
      this.#attached = upstream && { upstream, detach: upstream.attach(this) };
    }
    const tasks = [upstream?.task, keepsBodies && RECORD, pageScript].flatMap((task) => task || []);
    this.#scripts = new Map(tasks.map((task) => [task, this.#scripts.get(task) ?? this.#scriptFor(task)]));
    return [...this.#scripts.values()];
  }

  refresh(): void {
    void this.context.apply();
  }

  async tell(command: PageCommand, origin?: string): Promise<void> {
    const event = `new CustomEvent('${PAGE_COMMAND}', { detail: ${asSource(command)} })`;
    await Promise.all(
      scopesOf(this.context)
        .filter((scope) => scope.origin === (origin ?? scope.origin))
        .map((scope) => evaluateIn(this.context.port, scope, `dispatchEvent(${event})`)),
    );
  }

  /** Call it before a new worker is let run. */
  handle({ method, params, sessionId }: ProtocolEvent): void {
    const { documents } = this.context;
    if (
      method === 'Target.attachedToTarget' &&
      params.targetInfo.type === 'worker' &&
      params.waitingForDebugger
    )
      this.#startWorker(params.sessionId, originOf(params.targetInfo.url));
    if (
      method !== 'Runtime.bindingCalled' ||
      params.name !== PAGE_BINDING ||
      params.payload.length > MEGABYTE
    )
      return;
    const data = tryParseJson(params.payload);
    const parsed = v.safeParse(
      PageReportSchema,
      nestsDeeperThan(data, LIMITS.nesting - 10) ? undefined : data,
    );
    const origin = documents.originOf(sessionId, params.executionContextId);
    if (parsed.success && origin) this.reports.emit({ report: parsed.output, origin });
  }

  close(): void {
    this.#attached?.detach();
    this.#attached = undefined;
  }

  #startWorker(sessionId: string, workerOrigin: string): void {
    const { port, engine } = this.context;
    const task = this.#attached?.upstream.task;
    if (!task) return;
    const isPrivate = task.storage?.origins.some(({ origin }) => origin === workerOrigin);
    const storage = task.storage && isPrivate ? { ...task.storage, origins: [] } : undefined;
    void evaluateIn(port, { sessionId }, taskSource(engine.gateSource, asSource({ ...task, storage })));
  }

  #scriptFor(task: PageTask | string): FrameScript {
    if (typeof task === 'string') return { source: task, needsRuntime: true };
    const source = task.kind === 'replay' ? forOwnOrigin(task) : asSource(task);
    return {
      source: taskSource(this.context.engine.gateSource, source),
      needsRuntime: true,
      binding: PAGE_BINDING,
    };
  }
}

/** A document is given the storage of its own origin alone. */
function forOwnOrigin({ storage, ...task }: ReplayTask): string {
  if (!storage) return asSource(task);
  const own = storage.origins.map(
    (state) => `origin === ${asSource(state.origin)} ? ${asSource({ ...storage, origins: [state] })} : `,
  );
  return `{ ...${asSource(task)}, storage: ${own.join('')}undefined }`;
}
