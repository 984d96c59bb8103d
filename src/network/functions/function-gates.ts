import { randomId } from '../../base/random.ts';
import { within } from '../../base/timers.ts';
import type { Documents } from '../cdp/documents.ts';
import type { FrameScript } from '../cdp/frame-scripts.ts';
import type { Targets } from '../cdp/targets.ts';
import type { EngineParts } from '../engine-parts.ts';
import { evaluateIn, GateHandle, type GateScope } from '../gate/gate-handle.ts';
import { isSiteSource, keyOf, scopesOf } from '../gate/gate-scopes.ts';
import { StrayGates } from '../gate/stray-gates.ts';
import { launchSource } from '../gate/wire.ts';
import type { ProtocolPort } from '../protocol.ts';
import { FunctionCalls } from './function-calls.ts';
import { addLoggedCall } from './logged-call.ts';
import type { FunctionCommand, FunctionFilters } from './wire.ts';

export interface FunctionGatesContext {
  port: ProtocolPort;
  engine: EngineParts;
  targets: Targets;
  documents: Documents;
}

interface Entry {
  scope: GateScope;
  /** Resolves when the gate is there, or has turned out not to start. */
  opening: Promise<void>;
  handle?: GateHandle<FunctionCommand>;
  calls?: FunctionCalls;
  /** As the gate was last told them. */
  filters?: string;
}

/** A function can take any time, which disarming must not wait for. */
const CLOSING_MS = 200;
/** A gate with nothing to tell keeps a poll open, and Chrome and Puppeteer give up on a command that takes minutes. */
const NUDGE_MS = 20_000;

/** Keeps a gate for `faultable` in each document and dedicated worker, while calls are listed or a rule names one. */
export class FunctionGates {
  /** Starts the gate ahead of a new document's own scripts. */
  script: FrameScript | undefined;
  readonly #key = `faultline-functions-${randomId()}`;
  readonly #entries = new Map<string, Entry>();
  readonly #strays: StrayGates;
  /** For the site's own documents, and for all others. None while no gate is needed. */
  #filters: Record<'site' | 'other', FunctionFilters> | undefined;

  constructor(private readonly context: FunctionGatesContext) {
    this.#strays = new StrayGates(context.port, this.#key);
  }

  /** Sets `script` from the engine's configuration. The gates follow at the next `update`. */
  prepare(): FrameScript | undefined {
    const { config, pipeline } = this.context.engine;
    const names = [...new Set(pipeline.rules.enabled.flatMap(({ match }) => match.call ?? []))];
    const listsAll = config.listing;
    if (!listsAll && names.length === 0) {
      this.#filters = undefined;
      this.script = undefined;
      return undefined;
    }
    // The site is told even while the rules sleep, since they wake only as its next page commits. Another origin
    // learns nothing of them: its gate asks about every call.
    const site = { listsAll, names };
    const other = { listsAll, names: config.asleep ? [] : names.slice(0, 1).map(() => '*') };
    this.#filters = { site, other };
    this.#strays.expect();
    const source = this.#launch(
      names.length > 0
        ? `${isSiteSource(config.site)} ? ${JSON.stringify(site)} : ${JSON.stringify(other)}`
        : JSON.stringify(site),
    );
    if (source !== this.script?.source) this.script = { source, needsRuntime: true };
    return this.script;
  }

  /** Resolves when each gate is as it should be. Call it before a new worker is let run. */
  async update(): Promise<void> {
    const scopes = scopesOf(this.context);
    const existing = new Set(scopes.map(keyOf));
    for (const [key, entry] of this.#entries) if (!existing.has(key)) this.#remove(entry)?.cancelAll();
    for (const scope of this.#filters ? scopes : []) if (!this.#entries.has(keyOf(scope))) this.#add(scope);
    await Promise.all([
      ...[...this.#entries.values()].map((entry) => this.#reconcile(entry)),
      this.#filters ? undefined : this.#strays.close(scopes, (key) => this.#entries.has(key)),
    ]);
  }

  /** For when the connection is gone. The gates notice by themselves, and let their calls go. */
  abandonAll(): void {
    this.#filters = undefined;
    for (const entry of this.#entries.values()) this.#remove(entry)?.letAllGo();
  }

  #add(scope: GateScope): void {
    const entry: Entry = { scope, opening: Promise.resolve() };
    this.#entries.set(keyOf(scope), entry);
    entry.opening = this.#open(entry);
  }

  async #open(entry: Entry): Promise<void> {
    const { port, engine } = this.context;
    const { scope } = entry;
    entry.filters = JSON.stringify(this.#filtersFor(scope));
    const objectId = await evaluateIn(port, scope, this.#launch(entry.filters));
    if (!objectId || !this.#isCurrent(entry)) return;
    const handle = new GateHandle<FunctionCommand>(port, scope.sessionId, objectId);
    const calls = new FunctionCalls({
      pipeline: engine.pipeline,
      origin: scope.origin,
      isAsleep: () => engine.config.asleep,
      send: (command) => void handle.run(command),
      addRow: (request, args) => addLoggedCall(engine, scope, request, args),
      onProblem: (problem) => engine.problem.emit(problem),
    });
    Object.assign(entry, { handle, calls });
    void this.#listen(entry, handle, calls);
  }

  async #listen(entry: Entry, handle: GateHandle<FunctionCommand>, calls: FunctionCalls): Promise<void> {
    const nudging = setInterval(() => void handle.run({ kind: 'nudge' }), NUDGE_MS);
    // In Node, it must not keep the process alive.
    Object(nudging).unref?.();
    const hasGivenUp = await handle.listen((data) => this.#isCurrent(entry) && calls.receive(data));
    clearInterval(nudging);
    if (!this.#isCurrent(entry)) return;
    this.#remove(entry);
    if (!hasGivenUp) return calls.cancelAll();
    calls.letAllGo();
    await this.update();
  }

  async #reconcile(entry: Entry): Promise<void> {
    await entry.opening;
    const filters = this.#filtersFor(entry.scope);
    if (entry.filters !== JSON.stringify(filters)) {
      entry.filters = JSON.stringify(filters);
      await entry.handle?.run({ kind: 'filter', filters });
    }
    if (!this.#filters) await within(CLOSING_MS, this.#closeWhenIdle(entry));
  }

  /** Not at once, or the gate would let go a call that is just being failed. */
  async #closeWhenIdle(entry: Entry): Promise<void> {
    await entry.calls?.whenIdle();
    if (this.#filters || !this.#isCurrent(entry)) return;
    this.#remove(entry)?.letAllGo();
    await entry.handle?.run({ kind: 'close' });
  }

  #remove({ scope, handle, calls }: Entry): FunctionCalls | undefined {
    this.#entries.delete(keyOf(scope));
    handle?.drop();
    return calls;
  }

  #isCurrent(entry: Entry): boolean {
    return this.#entries.get(keyOf(entry.scope)) === entry;
  }

  #filtersFor({ origin }: GateScope): FunctionFilters {
    const { engine, documents } = this.context;
    const isSite = origin === (engine.config.site ?? documents.topOrigin);
    return this.#filters?.[isSite ? 'site' : 'other'] ?? { listsAll: false, names: [] };
  }

  #launch(filters: string): string {
    return launchSource(this.context.engine.functionGateSource, this.#key, filters);
  }
}
