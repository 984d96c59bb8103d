import { randomId } from '../../base/random.ts';
import { within } from '../../base/timers.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Documents } from '../cdp/documents.ts';
import type { FrameScript } from '../cdp/frame-scripts.ts';
import type { Targets } from '../cdp/targets.ts';
import { evaluateIn, GateHandle, type GateScope } from './gate-handle.ts';
import { filtersOf, keyOf, originOf, scopesOf } from './gate-scopes.ts';
import { RemoteGate } from './remote-gate.ts';
import { type CallContext, settleCall } from './settle-call.ts';
import { EVERY_CALL, launchSource } from './wire.ts';

export interface GatesContext extends CallContext {
  targets: Targets;
  documents: Documents;
  /** `script` is a new one. */
  onScriptChanged(): void;
}

interface Entry {
  scope: GateScope;
  gate?: RemoteGate;
  /** The gate was started whether or not a worker had taken over yet. */
  isForced?: boolean;
  cameLate?: boolean;
}

/** Reading `serviceWorker` throws in a sandboxed frame. */
const IS_CONTROLLED = '(() => { try { return navigator.serviceWorker.controller } catch {} })()';

/** A gate can be busy for as long as a server takes, which disarming must not wait for. */
const CLOSING_MS = 200;

/** Keeps a gate in each document and dedicated worker behind a service worker, while a rule could need one. */
export class Gates {
  /** Starts the gate ahead of a new document's own scripts. It touches nothing on a site with no worker. */
  script: FrameScript;
  readonly #launch: string;
  readonly #entries = new Map<string, Entry>();
  /** They stay, since a worker such as MSW's unregisters as its page goes, and comes back with the next. */
  readonly #workerOrigins = new Set<string>();
  #rules: Rule[] = [];

  constructor(private readonly context: GatesContext) {
    this.#launch = launchSource(context.engine.gateSource, `faultline-gate-${randomId()}`);
    this.script = this.#makeScript();
  }

  /** Whether a page's scripts may have kept the browser's own `fetch` from before its gate came. */
  get cameLate(): boolean {
    return [...this.#entries.values()].some(({ cameLate }) => cameLate);
  }

  /** Resolves when each gate knows of these rules. With none, the gates go. */
  async setRules(rules: Rule[]): Promise<void> {
    this.#rules = rules;
    const entries = [...this.#entries.values()];
    await Promise.all([...entries.map((entry) => this.#sendFilters(entry)), this.update()]);
    if (rules.length === 0)
      await within(CLOSING_MS, Promise.all(entries.map((entry) => this.#closeWhenIdle(entry))));
  }

  /** For when documents or workers have come or gone. Call it before a new worker is let run. */
  async update(): Promise<void> {
    for (const { url } of this.context.targets.ofType('service_worker')) this.#noteWorker(originOf(url));
    if (this.#rules.length === 0) return;
    const existing = new Set(this.#scopes().map(keyOf));
    for (const [key, entry] of this.#entries) if (!existing.has(key)) this.#remove(entry);
    // A service worker that has just started may be about to take over the documents that had none.
    const gained = [...this.#entries.values()].filter(
      ({ scope, gate, isForced }) => !gate && !isForced && this.#hasWorker(scope),
    );
    await Promise.all([...gained.map((entry) => this.#open(entry)), this.#openAll()]);
  }

  /** For when the connection is gone. The gates notice by themselves, and let their calls go. */
  abandonAll(): void {
    for (const entry of this.#entries.values()) this.#remove(entry);
  }

  #scopes(): GateScope[] {
    return scopesOf(this.context).filter(({ origin }) => origin.startsWith('http'));
  }

  #hasWorker({ origin }: GateScope): boolean {
    return this.#workerOrigins.has(origin);
  }

  #noteWorker(origin: string): void {
    if (this.#workerOrigins.has(origin)) return;
    this.#workerOrigins.add(origin);
    this.script = this.#makeScript();
    if (this.#rules.length > 0) this.context.onScriptChanged();
  }

  #makeScript(): FrameScript {
    const hadWorker = `${JSON.stringify([...this.#workerOrigins])}.includes(origin)`;
    return { source: `(${hadWorker} || ${IS_CONTROLLED}) && ${this.#launch}`, needsRuntime: true };
  }

  async #openAll(): Promise<void> {
    const added = this.#scopes()
      .filter((scope) => !this.#entries.has(keyOf(scope)) && (scope.frameId || this.#hasWorker(scope)))
      .map((scope): Entry => ({ scope }));
    for (const entry of added) this.#entries.set(keyOf(entry.scope), entry);
    await Promise.all(added.map((entry) => this.#open(entry)));
  }

  async #open(entry: Entry): Promise<void> {
    const { context } = this;
    const { scope } = entry;
    entry.isForced = this.#hasWorker(scope);
    // The question is far cheaper to send than the gate, and most pages have no worker.
    if (!entry.isForced && !(await evaluateIn(context.port, scope, IS_CONTROLLED))) return;
    const objectId = await evaluateIn(context.port, scope, this.#launch);
    if (!objectId || entry.gate) return;
    const gate = new RemoteGate(
      {
        onProblem: (problem) => context.engine.problem.emit(problem),
        settle: (request, call) =>
          settleCall(context, { ...scope, isSite: this.#isSite(scope) }, request, call),
        onLate: () => {
          entry.cameLate = true;
          this.context.engine.noticed.emit();
        },
      },
      new GateHandle(context.port, scope.sessionId, objectId),
    );
    const current = this.#entries.get(keyOf(scope));
    if (current !== entry) return current ? undefined : gate.close();
    entry.gate = gate;
    void gate.listen().then((hasGivenUp) => {
      entry.gate = undefined;
      if (hasGivenUp && this.#rules.length > 0) void this.#open(entry);
    });
    // Chrome tells of no service worker that is stopped, and the origin's dedicated workers need a gate too.
    this.#noteWorker(scope.origin);
    await Promise.all([this.#sendFilters(entry), this.update()]);
  }

  /** Not at once, or the gate would let go a call that is just being failed, or whose response is still to be changed. */
  async #closeWhenIdle(entry: Entry): Promise<void> {
    await entry.gate?.whenIdle();
    if (this.#rules.length > 0 || this.#entries.get(keyOf(entry.scope)) !== entry) return;
    const closed = entry.gate?.close();
    this.#remove(entry);
    await closed;
  }

  #remove({ scope, gate, cameLate }: Entry): void {
    this.#entries.delete(keyOf(scope));
    gate?.abandon();
    if (cameLate) this.context.engine.noticed.emit();
  }

  #isSite({ origin }: GateScope): boolean {
    return origin === (this.context.engine.config.site ?? this.context.documents.topOrigin);
  }

  /** Another origin learns nothing of the site's rules: its gate asks about every call. */
  async #sendFilters({ scope, gate }: Entry): Promise<void> {
    const isTold = this.#rules.length === 0 || this.#isSite(scope);
    await gate?.run({
      kind: 'filter',
      filters: isTold ? this.#rules.flatMap(({ match }) => filtersOf(match)) : [EVERY_CALL],
    });
  }
}
