import { encodeText } from '../../base/bytes.ts';
import { EVERY_CALL } from '../../network/gate/wire.ts';
import type { ConnectionFilters } from '../../network/messages/wire.ts';
import type { Feed, PageEnd } from '../../network/upstream.ts';
import { allowCors } from '../../rules/cors.ts';
import { headerValue } from '../../rules/headers.ts';
import { type HttpRequest, type HttpResponse, isSameCall } from '../../rules/http.ts';
import { readFrame } from '../../rules/messages/framing.ts';
import { isHotReload } from '../../rules/messages/hot-reload.ts';
import { bytesOfData } from '../../rules/messages/message.ts';
import { httpOrigin } from '../../rules/messages/rule-scope.ts';
import type { HarEntry } from '../har.ts';
import { endOf, isSocket, startOf, typeOf } from '../har-entry.ts';
import { connectionOf, isConnection, type RecordedConnection } from '../recorded-messages.ts';
import { Conversation } from './conversation.ts';
import { nameOf } from './findings.ts';
import { isFresh } from './fresh-values.ts';
import type { Match } from './recorded-answers.ts';
import type { ReplayContext } from './replay-context.ts';
import {
  isEngineIo,
  recordedSession,
  SocketIoTransport,
  sessionIdOf,
  sessionOpenedBy,
} from './socket-io-replay.ts';

/** A gate reports a connection a moment after its head. */
const CLAIM_MS = 5000;
const INSTANT_RETRY_MS = 500;

/** Stands in for the server of each socket, stream and Socket.IO session. */
export class ReplayedConnections {
  /** Those whose head the page has been given, until its gate reports them. */
  readonly #unclaimed = new Set<{ request: HttpRequest; feed: Feed }>();
  readonly #sessions = new Map<string, SocketIoTransport>();

  constructor(private readonly context: ReplayContext) {}

  /** The fresh parts of a path are left out, since they will differ. */
  static filtersFor(entries: HarEntry[], answersSockets: boolean): ConnectionFilters {
    const paths = entries
      .filter((entry) => isConnection(entry) && !isSocket(entry))
      .map(({ request }) => new URL(request.url).pathname);
    const runs = new Set(
      paths.map((path) =>
        path
          .split('/')
          .filter((part) => !isFresh(part) && !/\d/.test(part))
          .join('/'),
      ),
    );
    return {
      streams: [...runs].map((each) => ({ runs: each.split('/') })),
      handshakes: answersSockets ? [EVERY_CALL] : [],
    };
  }

  feedFor({ entry, swaps }: Match, request: HttpRequest): Feed {
    const options = {
      name: nameOf(request),
      openedAt: startOf(entry),
      isEngineIo: isEngineIo(request.url),
      swaps,
    };
    return (page) => {
      if (!this.#mayRead(page, entry)) return void page.end({ kind: 'cut' });
      const retry = this.#retryAfter(entry);
      if (retry !== undefined) void page.deliver(encodeText(`retry: ${retry}\n\n`));
      void new Conversation(
        this.context,
        forRequest(connectionOf(entry), entry, request),
        page,
        options,
      ).play();
    };
  }

  /** Call it before the page is given the head. */
  expect(request: HttpRequest, feed: Feed): void {
    const unclaimed = { request, feed };
    this.#unclaimed.add(unclaimed);
    AbortSignal.timeout(CLAIM_MS).addEventListener('abort', () => {
      if (this.#unclaimed.delete(unclaimed) && !request.url.startsWith('ws'))
        this.context.findings.addMiss(
          `The messages of ${nameOf(request)}, if the page was loaded before the replay began`,
        );
    });
  }

  take(request: HttpRequest): Feed | undefined {
    const unclaimed = [...this.#unclaimed].find((each) => isSameCall(each.request, request));
    if (unclaimed) this.#unclaimed.delete(unclaimed);
    return unclaimed?.feed;
  }

  /** Starts the Socket.IO session that this answer opens, if it opens one. */
  onAnswered(entry: HarEntry): void {
    const id = sessionOpenedBy(entry);
    if (id === undefined) return;
    const entries = this.context.answers.entries.filter(({ request }) => sessionIdOf(request.url) === id);
    const transport = new SocketIoTransport(
      !entries.some((each) => isSocket(each) && each.response._error === 'net::ERR_FAILED'),
    );
    this.#sessions.get(id)?.close();
    this.#sessions.set(id, transport);
    const options = {
      name: `Socket.IO at ${new URL(entry.request.url).pathname}`,
      openedAt: startOf(entry),
      isEngineIo: true,
    };
    void new Conversation(this.context, recordedSession(entries), transport, options).play();
  }

  sessionOf({ url }: HttpRequest): SocketIoTransport | undefined {
    return this.#sessions.get(sessionIdOf(url) ?? '');
  }

  /** Nothing if the request is to fail. */
  async answerInSession(
    session: SocketIoTransport,
    request: HttpRequest,
    signal: AbortSignal,
  ): Promise<{ response: HttpResponse; feed?: Feed } | undefined> {
    if (request.type === 'websocket')
      return session.hadSocket
        ? {
            response: { status: 101, headers: [], body: new Uint8Array() },
            feed: (page) => session.offer(page),
          }
        : undefined;
    if (request.method === 'POST') session.post(request.body);
    const text = request.method === 'POST' ? 'ok' : await session.poll(signal);
    const headers = [
      { name: 'Content-Type', value: 'text/plain; charset=UTF-8' },
      { name: 'Cache-Control', value: 'no-store' },
    ];
    return { response: { status: 200, headers: allowCors(headers, request), body: encodeText(text) } };
  }

  /** Chrome does not report an event source's `retry`, but the time until it reconnected tells. */
  #retryAfter(entry: HarEntry): number | undefined {
    const { answers, options } = this.context;
    const isNext = (other: HarEntry): boolean =>
      other.request.url === entry.request.url && startOf(other) > startOf(entry);
    const next =
      typeOf(entry) === 'eventsource' && entry._faultlineStream?.ending
        ? answers.entries.find(isNext)
        : undefined;
    const longest = options.speed === 'instant' ? INSTANT_RETRY_MS : Infinity;
    return next && Math.round(Math.min(Math.max(1, startOf(next) - endOf(entry)), longest));
  }

  /** A frame of another origin could claim any connection, to read what was recorded on it. */
  #mayRead({ origin }: PageEnd, { request }: HarEntry): boolean {
    return (
      this.context.answers.isApp(origin) ||
      [headerValue(request.headers, 'origin'), httpOrigin(request.url)].includes(origin)
    );
  }
}

/** Less what this request has had already, and less a dev server's orders to reload. */
function forRequest(recorded: RecordedConnection, entry: HarEntry, request: HttpRequest): RecordedConnection {
  const { messages } = recorded;
  if (isHotReload(entry.request)) return { messages: messages.slice(0, 1) };
  const lastId = headerValue(request.headers, 'last-event-id');
  const had = lastId
    ? messages.findLastIndex(({ data }) => readFrame('events', bytesOfData(data)).id === lastId)
    : -1;
  return { ...recorded, messages: messages.slice(had + 1) };
}
