import type { ConnectionFacts } from '../../../network/messages/wire.ts';
import { type HttpRequest, isLoopback } from '../../../rules/http.ts';
import { realTime } from '../../mailbox.ts';
import { replace, replaceAccessor, shadow } from '../../replace.ts';
import type { Registry } from '../page-connection.ts';
import { admitSocket } from './admit-socket.ts';
import { GatedSocket, type SocketMethods } from './gated-socket.ts';
import { CONNECTING, OPEN, SOCKET_EVENTS } from './socket-data.ts';
import { makeStandIn } from './stand-in.ts';
import { UnreachedSocket } from './unreached-socket.ts';

export interface SocketHost extends Registry {
  stopsHandshake(url: string): boolean;
}

type SocketArguments = ConstructorParameters<typeof WebSocket>;

/** Marks the socket behind a stand-in, which a later gate must not take for one more of the app's. */
const BEHIND_STAND_IN = Symbol.for('faultline.behindStandIn');
const PROTOCOL = /^[\w!#$%&'*+.^`|~-]+$/;

/** Stands between an app and its WebSockets. */
export class SocketGate {
  readonly #known = new WeakMap<object, GatedSocket | undefined>();
  #native: SocketMethods = WebSocket.prototype;
  #undoMethods: (() => void)[] | undefined;
  #hasStandIns = false;

  constructor(private readonly host: SocketHost) {}

  /** Gives the function that undoes it. */
  install(): () => void {
    const { prototype } = WebSocket;
    const Native = prototype.constructor;
    this.#undoMethods ??= this.#wrapMethods();
    // A library may have kept the class from before, as Socket.IO does. Its sockets show as they get their first listener.
    const enrolling: ProxyHandler<(...args: never[]) => unknown> = {
      apply: (method, socket: WebSocket, args) => {
        this.#enrol(socket);
        return Reflect.apply(method, socket, args);
      },
    };
    const inherited = (): SocketMethods['addEventListener'] =>
      Object.getPrototypeOf(prototype).addEventListener;
    const undo = [
      replace(globalThis, 'WebSocket', {
        construct: (Native, args, Class) => this.#construct(Native, args as SocketArguments, Class),
      }),
      ...SOCKET_EVENTS.map((type) => replaceAccessor(prototype, `on${type}`, 'set', enrolling)),
      shadow(prototype, { addEventListener: new Proxy(inherited(), enrolling) }),
    ];
    prototype.constructor = WebSocket;
    return () => {
      for (const each of undo) each();
      if (WebSocket === Native) prototype.constructor = Native;
      void this.#unwrapMethodsWhenIdle();
    };
  }

  adopt(socket: WebSocket): void {
    if (this.#known.has(socket) || BEHIND_STAND_IN in socket || !(readStateOf(socket) <= OPEN)) return;
    this.#known.set(socket, undefined);
    new UnreachedSocket(this.host, socket, factsOf(socket.url, [socket.protocol]));
  }

  #construct(Native: typeof WebSocket, args: SocketArguments, Class: object): WebSocket {
    const { host } = this;
    const protocols = protocolsOf(args[1]);
    const url = host.link.isOpen && urlIfValid(args[0], protocols);
    if (!url) return Reflect.construct(Native, args, Class as typeof WebSocket);
    const facts = { ...factsOf(url, protocols), at: realTime() };
    if (!host.stopsHandshake(url)) {
      const socket: WebSocket = Reflect.construct(Native, args, Class as typeof WebSocket);
      if (!this.#known.has(socket)) this.#gate(socket, facts).attach(socket);
      return socket;
    }
    this.#hasStandIns = true;
    const standIn = makeStandIn(Class as typeof WebSocket, url, () => gated.real);
    const gated: GatedSocket = this.#gate(standIn, { ...facts, handshake: 'deferred' });
    const connect = (): void => {
      const real = Object.assign(new Native(url, protocols), {
        binaryType: standIn.binaryType,
        [BEHIND_STAND_IN]: true,
      });
      gated.attach(real);
    };
    gated.keepConnecting(admitSocket(gated, connect));
    return standIn;
  }

  #enrol(socket: WebSocket): void {
    if (this.#known.has(socket) || readStateOf(socket) !== CONNECTING || BEHIND_STAND_IN in socket) return;
    const isStopped = this.host.stopsHandshake(socket.url);
    const gated = this.#gate(socket, {
      ...factsOf(socket.url),
      at: realTime(),
      handshake: isStopped ? 'started' : undefined,
    });
    gated.attach(socket);
    if (isStopped) gated.keepConnecting(admitSocket(gated, () => undefined));
  }

  #gate(socket: WebSocket, facts: ConnectionFacts): GatedSocket {
    const gated = new GatedSocket(this.host, socket, facts, this.#native);
    this.#known.set(socket, gated);
    return gated;
  }

  #wrapMethods(): (() => void)[] {
    const { prototype } = WebSocket;
    const { send, close, addEventListener } = prototype;
    this.#native = { send, close, addEventListener };
    return [
      replace(prototype, 'send', {
        apply: (native, socket: WebSocket, args) => {
          const gated = args.length > 0 && this.#known.get(socket);
          return gated ? gated.send(args[0]) : Reflect.apply(native, socket, args);
        },
      }),
      replace(prototype, 'close', {
        apply: (native, socket: WebSocket, args: [number?, string?]) => {
          const gated = this.#known.get(socket);
          return gated ? gated.close(args) : Reflect.apply(native, socket, args);
        },
      }),
    ];
  }

  /** A message must not overtake those that are being released, and the browser's own methods would refuse a stand-in. */
  async #unwrapMethodsWhenIdle(): Promise<void> {
    for (const { incoming, outgoing } of this.host.connections.values())
      for (const queue of [incoming, outgoing]) while (!queue.isEmpty) await queue.shortened.next();
    if (this.#hasStandIns || this.host.link.isOpen) return;
    for (const undo of this.#undoMethods ?? []) undo();
    this.#undoMethods = undefined;
  }
}

/** NaN for what only inherits from the class, as a subclass's prototype does. */
export function readStateOf(object: { readyState: number }): number {
  try {
    return object.readyState;
  } catch {
    return Number.NaN;
  }
}

function factsOf(url: string, protocols: string[] = []): ConnectionFacts {
  const value = protocols.join(', ');
  const headers = value ? [{ name: 'Sec-WebSocket-Protocol', value }] : [];
  const request: HttpRequest = { url, method: 'GET', type: 'websocket', headers };
  const isWebpackPage =
    url.endsWith('/ws') && Object.keys(globalThis).some((name) => /^webpackHotUpdate(?!_N_E)/.test(name));
  return { request, isWebpackPage };
}

function protocolsOf(given: unknown = []): string[] {
  return typeof given === 'object' && given && Symbol.iterator in given
    ? Array.from(given as Iterable<unknown>, String)
    : [String(given)];
}

/** None if the browser would throw, which it is left to do. */
function urlIfValid(given: string | URL, protocols: string[]): string | undefined {
  const url = URL.parse(given, globalThis.document?.baseURI ?? location.href);
  const href = url?.href.replace(/^http/, 'ws') ?? '';
  const isMixed =
    location.protocol === 'https:' && href.startsWith('ws:') && !isLoopback(url?.hostname ?? '');
  const areValid =
    protocols.every((each) => PROTOCOL.test(each)) && new Set(protocols).size === protocols.length;
  return given !== undefined && /^wss?:[^#]*$/.test(href) && areValid && !isMixed ? href : undefined;
}
