import { passesFilters } from '../../network/gate/wire.ts';
import {
  type ConnectionCommand,
  type ConnectionFilters,
  type ConnectionReport,
  fromWireMessage,
} from '../../network/messages/wire.ts';
import { EngineLink } from './engine-link.ts';
import type { PageConnection } from './page-connection.ts';
import { SocketGate, type SocketHost } from './socket/socket-gate.ts';
import { EventSourceGate } from './stream/event-source-gate.ts';
import { gateFetch, type StreamHost } from './stream/gate-fetch.ts';
import type { EventSourceHost } from './stream/gated-event-source.ts';

/**
 * Stands between an app and its sockets, event sources and streamed answers, in a page or a worker. When it closes,
 * it keeps its place at the connections that are open, so that the next rule reaches them without a reconnect.
 */
export class ConnectionGate implements SocketHost, StreamHost, EventSourceHost {
  readonly link = new EngineLink();
  readonly connections = new Map<number, PageConnection>();
  readonly innerFetch = fetch.bind(globalThis);
  readonly #sockets = new SocketGate(this);
  readonly #eventSources = new EventSourceGate(this);
  #filters: ConnectionFilters = { streams: [], handshakes: [] };
  #undoSockets: (() => void) | undefined;
  #undoStreams: (() => void)[] | undefined;
  #reports = 0;

  constructor(readonly hasDebugger: boolean) {
    this.link.flushing.on(() => {
      for (const connection of this.connections.values()) {
        if (connection.controls.isClosed?.()) connection.finish();
        else connection.reportProgress();
      }
    });
  }

  open(post: (report: ConnectionReport) => void, filters: ConnectionFilters): void {
    this.#reports = 0;
    this.link.open((report) => {
      this.#reports++;
      post(report);
    });
    this.#undoSockets ??= this.#sockets.install();
    this.#setFilters(filters);
  }

  /** Lets all that waits go on, and gives the page its own functions back. */
  close(): void {
    this.link.close();
    for (const connection of this.connections.values()) connection.onEngineGone();
    for (const undo of [this.#undoSockets, ...(this.#undoStreams ?? [])]) undo?.();
    this.#undoSockets = undefined;
    this.#undoStreams = undefined;
  }

  stopsHandshake(url: string): boolean {
    return this.link.isOpen && passesFilters(this.#filters.handshakes, url, 'GET');
  }

  wantsStream(url: string, method: string): boolean {
    return this.link.isOpen && passesFilters(this.#filters.streams, url, method);
  }

  run(command: ConnectionCommand, objects: unknown[] = []): unknown {
    const connection = 'id' in command ? this.connections.get(command.id) : undefined;
    switch (command.kind) {
      case 'filter':
        // Not sooner, so that the engine gets their positions in step with what Chrome reports.
        for (const each of this.connections.values()) each.announce();
        return this.#setFilters(command.filters);
      case 'adopt':
        for (const object of objects) {
          if (object instanceof WebSocket) this.#sockets.adopt(object);
          if (object instanceof EventSource) this.#eventSources.adopt(object);
        }
        return undefined;
      case 'grant':
        return connection?.rules.set(command.grant);
      case 'answer':
        return this.link.answer(command.ticket, command.answer);
      case 'end':
        return connection?.controls.end(command.ending, command.resumption);
      case 'send':
        return connection?.controls.hand(fromWireMessage(command.message));
      case 'feed':
        return connection?.fed.add(command.item);
      case 'namespaces':
        return connection?.controls.socketIo ? connection.controls.socketIo.namespaces : [];
      case 'flush':
        this.link.flush();
        return this.#reports;
      case 'close':
        return this.close();
    }
  }

  /** `fetch` is left alone for as long as the rules are only for handshakes. */
  #setFilters(filters: ConnectionFilters): void {
    this.#filters = filters;
    if (filters.streams.length > 0) this.#undoStreams ??= [gateFetch(this), this.#eventSources.install()];
  }
}
