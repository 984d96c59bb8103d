import * as v from 'valibot';
import type { HttpRequest } from '../../rules/http.ts';
import { isHotReload } from '../../rules/messages/hot-reload.ts';
import { type Message, textOfData } from '../../rules/messages/message.ts';
import { isStream } from '../body-policy.ts';
import type { EngineParts } from '../engine-parts.ts';
import { upTo, urlWith } from '../gate/message-schema.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { ProtocolEvent, ProtocolPort, SessionId } from '../protocol.ts';
import { openEarlierRow } from './earlier-row.ts';
import { withObjectsOf } from './find-objects.ts';

type Kind = 'websocket' | 'eventsource';
type Use = (record: RequestRecord) => void;

const CLASSES = { websocket: 'WebSocket', eventsource: 'EventSource' } as const;

/** Reading `readyState` throws on what only inherits from the class. */
const DESCRIBE_OPEN = `function () {
  return this.flatMap((each) => { try { return each.readyState === 1 ? { url: each.url, protocol: each.protocol ?? '' } : [] } catch { return [] } })
}`;
const OpenSchema = v.array(v.object({ url: urlWith(/^(http|ws)s?:\/\//), protocol: upTo(1000) }));

/** A dev server's messages are JSON with one of these as their type or action. */
const HOT_RELOAD_WORDS =
  /^\{"(type|action|event)":"(ping|connected|update|full-reload|prune|error|custom|sync|building|built|serverComponentChanges)"/;
const KEPT_IDS = 1000;
/** Data that keeps coming for this long is a stream's, and not the tail of a download. */
const STREAM_MS = 1000;

/** Finds the rows of connections that were open before Chrome began to report. It gives their messages, but no URL. */
export class EarlierConnections {
  /** The bodies that are still coming, with when each was first heard of. */
  readonly bodies = new Map<string, { sessionId: SessionId; since: number }>();
  readonly #waiting = new Map<string, Use[]>();
  /** A last message can come after its page, and so its row, has gone. */
  readonly #started = new Set<string>();

  constructor(
    private readonly port: ProtocolPort,
    private readonly engine: EngineParts,
  ) {}

  handle({ method, params, sessionId }: ProtocolEvent): void {
    if (method === 'Network.webSocketCreated' || method === 'Network.requestWillBeSent') {
      const [oldest = ''] = this.#started.add(params.requestId);
      if (this.#started.size > KEPT_IDS) this.#started.delete(oldest);
    }
    if (method === 'Network.dataReceived') this.#onData(params.requestId, sessionId);
    if (method === 'Network.loadingFinished' || method === 'Network.loadingFailed')
      this.bodies.delete(params.requestId);
    if (method === 'Page.frameNavigated' && !params.frame.parentId && !sessionId) this.bodies.clear();
  }

  /** Calls back, in the order of the messages, once the connection has a row. */
  withRecord(
    { params, sessionId }: { params: { requestId: string }; sessionId: SessionId },
    kind: Kind,
    message: Message,
    use: Use,
  ): void {
    const { requestId } = params;
    const record = this.#find(requestId);
    if (record) return use(record);
    if (this.#started.has(requestId) || this.#waiting.get(requestId)?.push(use)) return;
    this.#waiting.set(requestId, [use]);
    this.bodies.delete(requestId);
    void this.#identify(requestId, sessionId, kind, message);
  }

  #find(requestId: string): RequestRecord | undefined {
    const record = this.engine.recorder.find(requestId);
    if (record?.isUntracked) this.engine.recorder.resume(record);
    return record;
  }

  #onData(requestId: string, sessionId: SessionId): void {
    if (this.#find(requestId) || this.#started.has(requestId) || this.#waiting.has(requestId)) return;
    const body = this.bodies.get(requestId) ?? { sessionId, since: Date.now() };
    this.bodies.set(requestId, body);
    if (Date.now() - body.since < STREAM_MS) return;
    body.since = Date.now();
    const { recorder } = this.engine;
    const [row, ...others] = [...recorder.log.all()].filter(
      ({ isFromDevTools, networkId, request, response }) =>
        isFromDevTools && !networkId && request.type === 'fetch' && response && isStream(response),
    );
    if (!row || others.length > 0) return;
    this.bodies.delete(requestId);
    recorder.resume(Object.assign(row, { sessionId }), requestId);
  }

  async #identify(requestId: string, sessionId: SessionId, kind: Kind, message: Message): Promise<void> {
    const { engine } = this;
    const candidates = await this.#unaccounted(sessionId, kind);
    const soundsHot = HOT_RELOAD_WORDS.test(textOfData(message.data));
    const likely = candidates.filter((request) => isHotReload(request) === soundsHot);
    const [request, ...others] = likely.length > 0 ? likely : candidates;
    const isSure = request && others.every(({ url }) => url === request.url);
    const unknown = {
      url: `${kind === 'websocket' ? 'ws' : 'http'}://unknown/`,
      method: 'GET',
      type: kind,
      headers: [],
    };
    const record = openEarlierRow(engine.recorder, isSure ? request : unknown, sessionId);
    engine.recorder.resume(record, requestId);
    if (!isSure)
      record.note =
        'It was open before Faultline came, and Chrome does not say what its URL is. Reload the page to see it.';
    for (const use of this.#waiting.get(requestId) ?? []) use(record);
    this.#waiting.delete(requestId);
  }

  /** The open connections that no row with an id accounts for. */
  async #unaccounted(sessionId: SessionId, type: Kind): Promise<HttpRequest[]> {
    const answer = await withObjectsOf(this.port, { sessionId }, CLASSES[type], (objectId) =>
      this.port.send(
        'Runtime.callFunctionOn',
        { objectId, functionDeclaration: DESCRIBE_OPEN, returnByValue: true, silent: true },
        sessionId,
      ),
    );
    const { success, output } = v.safeParse(OpenSchema, answer?.result.value);
    const listed = [...this.engine.recorder.open].filter(
      (record) => record.networkId && record.sessionId === sessionId,
    );
    return (success ? output : []).flatMap(({ url, protocol }) => {
      const index = listed.findIndex(({ request }) => request.url === url && request.type === type);
      if (index >= 0) {
        listed.splice(index, 1);
        return [];
      }
      return {
        url,
        method: 'GET',
        type,
        headers: protocol ? [{ name: 'Sec-WebSocket-Protocol', value: protocol }] : [],
      };
    });
  }
}
