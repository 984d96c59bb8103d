import { fromBase64 } from '../../base/bytes.ts';
import { logFailure } from '../../base/debug-log.ts';
import { InputError } from '../../base/errors.ts';
import { sleep } from '../../base/timers.ts';
import { plural } from '../../base/words.ts';
import type { Match } from '../../rules/match-schema.ts';
import type { Message } from '../../rules/messages/message.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import { Splitter } from '../../rules/messages/splitter.ts';
import { isStreamed } from '../body-policy.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { RequestRecord } from '../log/request-record.ts';
import { type ProtocolPort, type SessionId, TARGET_GONE } from '../protocol.ts';
import { type Effect, effectByHand } from '../trace.ts';
import type { EarlierConnections } from './earlier-connections.ts';
import type { LiveConnection } from './live-connection.ts';
import type { Resumption } from './wire.ts';

export interface ActionsContext {
  port: ProtocolPort;
  engine: EngineParts;
  earlier: EarlierConnections;
  /** Keeps the gates in the pages, with all that is open known to them, while the work lasts. */
  withGates<Result>(work: () => Promise<Result>): Promise<Result>;
  /** The id of a session's own frame. None for a worker. */
  frameOf(sessionId: SessionId): string | undefined;
}

const CUT: Ending = { kind: 'cut' };
const OFFLINE = effectByHand('fail', 'Offline', 'Cut by the offline condition');
const BY_COMMAND = effectByHand('fail', 'Cut', 'Cut by the scenario');
const RECHECK_MS = 20;
const NOT_OPEN =
  'That connection is no longer open, or is one that Faultline cannot reach. Reload the page to reach it';
const OUT_OF_REACH =
  'This stream was opened before any rule for its messages, so Chrome lets it only be cut. Add such a rule, and start it again';

/** What a person, a scenario or the offline condition does to connections that are open. */
export class ConnectionActions {
  constructor(private readonly context: ActionsContext) {}

  /** Gives the number of other requests that would end with it, and does nothing, if there are any and `evenIfShared` is not set. */
  async end(record: RequestRecord, ending: Ending, evenIfShared = false): Promise<number> {
    const effect =
      ending.kind === 'cut'
        ? effectByHand('fail', 'Cut', 'Cut by hand')
        : effectByHand('close', 'Close', `Closed by hand${ending.code ? ` with code ${ending.code}` : ''}`);
    return this.context.withGates(async () => {
      const ended = await Promise.all(
        this.#connectionsOf(record).map((each) => this.#end(each, ending, effect)),
      );
      if (ended.includes(true)) return 0;
      if (!isOpenBody(record)) throw new InputError(NOT_OPEN);
      if (ending.kind !== 'cut') throw new InputError(OUT_OF_REACH);
      const others = this.#openIn(record.sessionId).filter((each) => each !== record).length;
      if (others > 0 && !evenIfShared) return others;
      if (await this.#stopLoading(record.sessionId, effect)) return 0;
      throw new InputError(
        'Chrome cannot cut a worker’s stream that was opened before any rule for its messages',
      );
    });
  }

  /** Cuts all that match, once one is open. */
  cutMatching(match: Match, signal: AbortSignal): Promise<void> {
    const { engine, withGates } = this.context;
    return withGates(async () => {
      for (;;) {
        const wanted = engine.connections.all().filter((each) => each.isWantedBy({ ...match, message: {} }));
        if ((await Promise.all(wanted.map((each) => this.#end(each, CUT, BY_COMMAND)))).includes(true))
          return;
        await sleep(RECHECK_MS, signal);
        signal.throwIfAborted();
      }
    });
  }

  send(record: RequestRecord, message: Message): Promise<void> {
    return this.context.withGates(async () => {
      for (const connection of this.#connectionsOf(record)) if (await connection.send(message)) return;
      throw new InputError(isOpenBody(record) ? OUT_OF_REACH : NOT_OPEN);
    });
  }

  async cutIfOffline(connection: LiveConnection): Promise<void> {
    // A handshake that waits is refused when its turn comes.
    if (connection.isCutOff && !connection.isAwaitingVerdict) await this.#end(connection, CUT, OFFLINE);
  }

  /** For when the tab has gone offline, and its gates have reported all that is open. */
  async cutAll(): Promise<void> {
    const { engine, earlier } = this.context;
    await Promise.all(engine.connections.all().map((connection) => this.cutIfOffline(connection)));
    const bodies = [...engine.recorder.open].filter(
      (record) => isOpenBody(record) && !record.isReached && !record.isHotReload,
    );
    for (const sessionId of new Set([...bodies, ...earlier.bodies.values()].map((body) => body.sessionId))) {
      if (await this.#stopLoading(sessionId, OFFLINE)) continue;
      const missed = bodies.filter((body) => body.sessionId === sessionId);
      for (const record of missed)
        engine
          .tracerOf(record)
          .warn('The offline condition did not cut it: Chrome cannot cut a stream that a worker has open.');
      if (missed.length > 0)
        engine.problem.emit(
          `Offline, but for ${plural(missed.length, 'stream')} of a worker, which Chrome cannot cut.`,
        );
    }
  }

  #connectionsOf(record: RequestRecord): LiveConnection[] {
    return this.context.engine.connections.all().filter(({ records }) => records.includes(record));
  }

  async #end(connection: LiveConnection, ending: Ending, effect: Effect): Promise<boolean> {
    const { peer, id, records, facts } = connection;
    const resumes = facts.isUnreached && facts.request.type === 'eventsource';
    const resumption = resumes ? await this.#resumptionOf(records.at(-1)) : undefined;
    if ((await peer.run({ kind: 'end', id, ending, resumption })) !== true) return false;
    for (const record of records) this.#markEnded(record, ending, effect);
    return true;
  }

  /** The browser's own event source tells script neither of these. */
  async #resumptionOf(record: RequestRecord | undefined): Promise<Resumption> {
    const { networkId: requestId, sessionId, lastEventId } = record ?? {};
    const answer =
      requestId &&
      (await this.context.port
        .send('Network.streamResourceContent', { requestId }, sessionId)
        .catch(() => undefined));
    const frames = answer ? new Splitter('events').push(fromBase64(answer.bufferedData)) : [];
    if (record?.wasOpenEarlier && lastEventId === undefined)
      this.context.engine
        .tracerOf(record)
        .warn('It reconnects without Last-Event-ID, since its events came before Faultline did.');
    return { lastEventId, retry: frames.findLast(({ retry }) => retry !== undefined)?.retry };
  }

  /** The only way to cut a body that the browser itself is reading. It ends every request of the frame. */
  async #stopLoading(sessionId: SessionId, effect: Effect): Promise<boolean> {
    const { port, engine, frameOf } = this.context;
    const frameId = frameOf(sessionId);
    if (!frameId) return false;
    // Stopping would close these for good, where a cut makes them reconnect.
    const sources = engine.connections
      .all()
      .filter(
        ({ request, records }) =>
          request.type === 'eventsource' && records.some((each) => each.sessionId === sessionId),
      );
    await Promise.all(sources.map((source) => this.#end(source, CUT, effect)));
    const streams = this.#openIn(sessionId).filter(isOpenBody);
    // In a world of its own, since the page may have a `stop` of its own.
    const stop = async (): Promise<unknown> => {
      const world = await port.send(
        'Page.createIsolatedWorld',
        { frameId, worldName: 'Faultline stop' },
        sessionId,
      );
      return port.send(
        'Runtime.evaluate',
        { expression: 'stop()', contextId: world.executionContextId },
        sessionId,
      );
    };
    if (!(await stop().catch(logFailure('cut a stream', TARGET_GONE)))) return false;
    for (const record of streams) this.#markEnded(record, CUT, effect);
    return true;
  }

  #openIn(sessionId: SessionId): RequestRecord[] {
    return [...this.context.engine.recorder.open].filter(
      (record) => record.sessionId === sessionId && record.request.type !== 'websocket',
    );
  }

  #markEnded(record: RequestRecord, { kind }: Ending, effect: Effect): void {
    const { engine } = this.context;
    engine.tracerOf(record).addEffect(effect);
    engine.recorder.endByFault(record, kind);
  }
}

function isOpenBody({
  request: { type },
  response,
  endedAt,
  byServiceWorker,
  hasEmptyBody,
}: RequestRecord): boolean {
  return (
    (type === 'fetch' || type === 'xhr') &&
    response !== undefined &&
    isStreamed(response, true) &&
    endedAt === undefined &&
    !byServiceWorker &&
    !hasEmptyBody
  );
}
