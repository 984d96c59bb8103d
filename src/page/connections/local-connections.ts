import { Emitter } from '../../base/emitter.ts';
import type { ConnectionHost, GatePeer } from '../../network/messages/connection-host.ts';
import { gateNeedsOf } from '../../network/messages/gate-needs.ts';
import { LiveConnections } from '../../network/messages/live-connections.ts';
import type { Pipeline } from '../../network/pipeline.ts';
import type { TrafficMessage } from '../../network/traffic.ts';
import type { Match } from '../../rules/match-schema.ts';
import { nextTask } from '../next-task.ts';
import { ConnectionGate } from './connection-gate.ts';

/** Joins a gate for connections to a pipeline in the page itself, as a link does. */
export class LocalConnections implements ConnectionHost {
  readonly messages = new Emitter<TrafficMessage>();
  readonly live: LiveConnections;
  readonly config = {
    conditions: {},
    asleep: false,
    reachedConnections: [] as readonly Match[],
    blockedByHost: new Set<string>(),
  };
  #gate: ConnectionGate | undefined;

  constructor(readonly pipeline: Pipeline) {
    this.live = new LiveConnections(this);
  }

  onMessage(message: TrafficMessage): void {
    this.messages.emit(message);
  }

  /** Follows the pipeline's rules. Once there, the gate stays, since a link cannot find a connection that it has missed. */
  async update(reached: readonly Match[]): Promise<void> {
    this.config.reachedConnections = reached;
    const needs = gateNeedsOf(this.config, this.pipeline.rules.enabled, this.#gate !== undefined);
    if (!needs) return;
    this.#gate ??= this.#open();
    this.#gate.run({ kind: 'filter', filters: needs.filters });
    await this.live.refresh();
  }

  async flush(): Promise<void> {
    if (!this.#gate) return;
    this.#gate.link.flush();
    await nextTask();
  }

  #open(): ConnectionGate {
    const gate = new ConnectionGate(false);
    // A report waits for a task of its own, or a wait would end before the app's listeners had had the message.
    const peer: GatePeer = {
      origin,
      isSite: () => true,
      run: (command) => Promise.resolve().then(() => gate.run(command)),
    };
    gate.open((report) => void nextTask().then(() => this.live.receive(peer, report)), {
      streams: [],
      handshakes: [],
    });
    return gate;
  }
}
