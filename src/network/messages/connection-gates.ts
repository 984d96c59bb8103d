import * as v from 'valibot';
import { debugLog } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { isJsonObject } from '../../base/json.ts';
import { within } from '../../base/timers.ts';
import type { Documents } from '../cdp/documents.ts';
import type { FrameScript } from '../cdp/frame-scripts.ts';
import type { Targets } from '../cdp/targets.ts';
import type { EngineParts } from '../engine-parts.ts';
import { evaluateIn, GateHandle, type GateScope } from '../gate/gate-handle.ts';
import { isSiteSource, keyOf, scopesOf } from '../gate/gate-scopes.ts';
import { StrayGates } from '../gate/stray-gates.ts';
import { EVERY_CALL, launchSource } from '../gate/wire.ts';
import type { ProtocolPort } from '../protocol.ts';
import type { GatePeer } from './connection-host.ts';
import { withObjectsOf } from './find-objects.ts';
import type { GateNeeds } from './gate-needs.ts';
import { ConnectionReportSchema } from './report-schema.ts';
import { type ConnectionCommand, type ConnectionFilters, NO_GRANT } from './wire.ts';

export interface ConnectionGatesContext {
  port: ProtocolPort;
  engine: EngineParts;
  targets: Targets;
  documents: Documents;
  partsOfPeer(scope: GateScope): Pick<GatePeer, 'rows' | 'onEventSource'>;
}

interface Entry {
  scope: GateScope;
  /** Resolves when all that has been asked of this gate so far is done. */
  work: Promise<unknown>;
  gate?: {
    handle: GateHandle<ConnectionCommand>;
    peer: GatePeer;
    received: number;
    filters?: string;
    hasAdopted?: boolean;
    cameLate?: boolean;
  };
}

/** A page that is stopped at a breakpoint answers nothing. */
const FLUSH_MS = 1000;

/** Keeps a gate for connections in each document and dedicated worker, while something needs one. */
export class ConnectionGates {
  /** Starts the gate ahead of a new document's own scripts. */
  script: FrameScript | undefined;
  readonly #entries = new Map<string, Entry>();
  readonly #received = new Emitter();
  readonly #strays: StrayGates;
  #needs: GateNeeds | undefined;

  constructor(private readonly context: ConnectionGatesContext) {
    this.#strays = new StrayGates(context.port, context.engine.gateKey);
  }

  /** Sets `script`. The gates follow at the next `update`. */
  setNeeds(needs: GateNeeds | undefined): void {
    this.#needs = needs;
    const { site } = this.context.engine.config;
    if (needs) this.#strays.expect();
    const source =
      needs &&
      this.#launch(
        `${isSiteSource(site)} ? ${JSON.stringify(needs.filters)} : ${JSON.stringify(blurred(needs.filters))}`,
      );
    if (source !== this.script?.source) this.script = source ? { source, needsRuntime: true } : undefined;
  }

  /** Resolves when each gate is as it should be. Call it before a new worker is let run. */
  async update(): Promise<void> {
    const scopes = new Map(scopesOf(this.context).map((scope) => [keyOf(scope), scope]));
    for (const [key, entry] of this.#entries) {
      if (scopes.has(key)) entry.work = entry.work.then(() => this.#reconcile(entry));
      else this.#remove(entry);
    }
    for (const [key, scope] of this.#needs ? scopes : []) {
      if (this.#entries.has(key)) continue;
      const entry: Entry = { scope, work: Promise.resolve() };
      this.#entries.set(key, entry);
      entry.work = this.#reconcile(entry);
    }
    const strays = this.#needs
      ? undefined
      : this.#strays.close([...scopes.values()], (key) => this.#entries.has(key));
    await Promise.all([strays, ...[...this.#entries.values()].map(({ work }) => work)]);
  }

  /** Resolves when all that the gates have had to say so far has arrived. */
  async flush(): Promise<void> {
    await Promise.all([...this.#entries.values()].map((entry) => this.#flush(entry)));
  }

  /** For when the connection is gone. The gates notice by themselves, and let everything go. */
  abandonAll(): void {
    this.#needs = undefined;
    for (const entry of this.#entries.values()) this.#remove(entry);
  }

  async #reconcile(entry: Entry): Promise<void> {
    const { scope } = entry;
    if (this.#entries.get(keyOf(scope)) !== entry) return;
    if (!this.#needs) return this.#close(entry);
    const filters = this.#isSite(scope) ? this.#needs.filters : blurred(this.#needs.filters);
    if (!entry.gate) await this.#open(entry, filters);
    const { gate } = entry;
    if (!gate) return;
    if (gate.filters !== JSON.stringify(filters)) {
      gate.filters = JSON.stringify(filters);
      gate.cameLate = (await gate.handle.run({ kind: 'filter', filters })) === true;
    }
    if (!gate.cameLate || gate.hasAdopted || !this.#needs?.findsEarlier) return;
    gate.hasAdopted = true;
    for (const className of ['WebSocket', 'EventSource'] as const)
      await withObjectsOf(this.context.port, scope, className, (objects) =>
        gate.handle.run({ kind: 'adopt' }, objects),
      );
    await this.#flush(entry);
  }

  async #open(entry: Entry, filters: ConnectionFilters): Promise<void> {
    const { port, engine, partsOfPeer } = this.context;
    const { scope } = entry;
    const objectId = await evaluateIn(port, scope, this.#launch(JSON.stringify(filters)));
    if (!objectId || this.#entries.get(keyOf(scope)) !== entry) return;
    const handle = new GateHandle<ConnectionCommand>(port, scope.sessionId, objectId);
    const peer: GatePeer = {
      ...partsOfPeer(scope),
      origin: scope.origin,
      isSite: () => this.#isSite(scope),
      run: (command) => handle.run(command),
    };
    const gate = { handle, peer, received: 0 };
    entry.gate = gate;
    const listening = handle.listen((data) => {
      gate.received++;
      this.#receive(peer, data);
      this.#received.emit();
    });
    void listening.then((hasGivenUp) => {
      if (entry.gate === gate) entry.gate = undefined;
      if (engine.connections.forget(peer) && hasGivenUp)
        engine.problem.emit(
          'The page lost touch with Faultline, so the messages that waited in it went through.',
        );
      if (hasGivenUp) void this.update();
    });
  }

  #receive(peer: GatePeer, data: unknown): void {
    const { success, output } = v.safeParse(ConnectionReportSchema, data);
    if (success) return this.context.engine.connections.receive(peer, output);
    debugLog.add('read a report from a page’s gate');
    // What the engine cannot read must not hang.
    const { ticket, id, kind } = isJsonObject(data)
      ? data
      : { ticket: undefined, id: undefined, kind: undefined };
    if (typeof ticket === 'number') void peer.run({ kind: 'answer', ticket });
    if (typeof id === 'number' && kind === 'opened') void peer.run({ kind: 'grant', id, grant: NO_GRANT });
  }

  async #flush({ gate }: Entry): Promise<void> {
    const arrive = async (): Promise<void> => {
      const posted = await gate?.handle.run({ kind: 'flush' });
      while (gate && typeof posted === 'number' && gate.received < posted) await this.#received.next();
    };
    await within(FLUSH_MS, arrive());
  }

  async #close(entry: Entry): Promise<void> {
    // So that the rows say what became of the messages that have just been released.
    await this.#flush(entry);
    if (this.#needs) return this.#reconcile(entry);
    const closed = entry.gate?.handle.run({ kind: 'close' });
    this.#remove(entry);
    await closed;
  }

  #remove({ scope, gate }: Entry): void {
    this.#entries.delete(keyOf(scope));
    gate?.handle.drop();
    if (gate) this.context.engine.connections.forget(gate.peer);
  }

  #isSite({ origin }: GateScope): boolean {
    return origin === (this.context.engine.config.site ?? this.context.documents.topOrigin);
  }

  #launch(filters: string): string {
    const { gateSource, gateKey } = this.context.engine;
    return launchSource(gateSource, gateKey, filters);
  }
}

/** Another origin learns nothing of the site's rules: its gate asks about every connection. */
function blurred({ streams, handshakes }: ConnectionFilters): ConnectionFilters {
  return {
    streams: streams.slice(0, 1).map(() => EVERY_CALL),
    handshakes: handshakes.slice(0, 1).map(() => EVERY_CALL),
  };
}
