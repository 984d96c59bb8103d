import * as v from 'valibot';
import { logFailure } from '../../../base/debug-log.ts';
import { isJsonObject, tryParseJson } from '../../../base/json.ts';
import { within } from '../../../base/timers.ts';
import type { Connection } from '../../../network/cdp/connection.ts';
import { evaluateIn } from '../../../network/gate/gate-handle.ts';
import type { ProtocolEvent, SessionId } from '../../../network/protocol.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import type { SessionRecorder } from '../../../session/recording/session-recorder.ts';
import { type EventOf, SessionEventSchema } from '../../../session/session.ts';
import source from '../../recorder/capture-actions.ts?source';
import {
  RECORDER_BINDING,
  RECORDER_CONTROLS,
  RECORDER_WORLD,
  type RecorderControls,
} from '../../recorder/wire.ts';

/** A load this long after a click or key is not taken for its result. */
const CAUSE_MS = 10_000;
/** A page whose navigation is held answers nothing. */
const STOP_MS = 500;
/** A request that comes this soon after another, or after an answer, follows from that. */
const QUIET_MS = 100;

const ViewportReport = v.object({
  at: v.number(),
  viewport: v.object({ width: v.number(), height: v.number() }),
});

/** Adds what the user does in any frame of a tab to a recording, from each frame's next load on. */
export class ActionCapture {
  /** When the latest load of the top frame began. */
  startedLoadingAt = Date.now();
  readonly #scripts = new Map<SessionId, string>();
  readonly #subscriptions: (() => void)[];
  /** By its id, the number of each action of the current page. */
  readonly #numbers = new Map<string, number>();
  #busyAt = 0;
  #viewport: { size: string; at: number; number: number; isUsed?: true } | undefined;
  #last: { number: number; event: EventOf<'command'> } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly recorder: SessionRecorder,
  ) {
    this.#subscriptions = [
      connection.targets.adopted.on(
        ({ params }) =>
          params.targetInfo.type === 'iframe' &&
          void this.#install(params.sessionId).catch(logFailure('record in a frame', TARGET_GONE)),
      ),
      connection.port.listen((event) => this.#onEvent(event)),
    ];
  }

  start(): Promise<void> {
    return this.#install(undefined);
  }

  /** One under which nothing was done is replaced by the next. */
  addViewport({ width, height }: { width: number; height: number }, at: number): void {
    const size = `${width} ${height}`;
    if (!width || !height || size === this.#viewport?.size) return;
    const unused = this.#viewport?.isUsed ? undefined : this.#viewport;
    const event = {
      kind: 'command',
      at: unused?.at ?? at,
      command: { type: 'setViewport', width, height },
    } as const;
    this.#viewport = { size, at: event.at, number: this.recorder.add(event, unused?.number) };
  }

  /** A load that the page started belongs to the action before it. Any other is an action of its own. */
  onCommitted(url: string, byPage: boolean): void {
    const last = this.#last;
    this.#last = undefined;
    this.#numbers.clear();
    if (!byPage)
      return void this.recorder.add({
        kind: 'command',
        at: this.startedLoadingAt,
        command: { type: 'navigate', url },
      });
    if (
      last?.event.command.type !== 'click' ||
      last.event.command.frame ||
      Date.now() - last.event.at > CAUSE_MS
    )
      return;
    this.recorder.add(
      { ...last.event, command: { ...last.event.command, assertedEvents: [{ type: 'navigation' }] } },
      last.number,
    );
  }

  /** Frames that are gone cannot be asked, and need not be. */
  async stop(): Promise<void> {
    const { port } = this.connection;
    // The answers come behind the last actions.
    await within(STOP_MS, this.#call('stop', [...this.#scripts.keys()]));
    for (const stop of this.#subscriptions) stop();
    await Promise.all(
      [...this.#scripts].map(([sessionId, identifier]) =>
        port
          .send('Page.removeScriptToEvaluateOnNewDocument', { identifier }, sessionId)
          .catch(logFailure('remove the recorder from a frame', TARGET_GONE)),
      ),
    );
  }

  async #install(sessionId: SessionId): Promise<void> {
    const script = { source, worldName: RECORDER_WORLD };
    const { identifier } = await this.connection.port.send(
      'Page.addScriptToEvaluateOnNewDocument',
      script,
      sessionId,
    );
    this.#scripts.set(sessionId, identifier);
  }

  #call(control: keyof RecorderControls, sessions: SessionId[]): Promise<unknown> {
    const { port, documents } = this.connection;
    const worlds = sessions
      .flatMap((each) => documents.creationsIn(each))
      .filter(({ params }) => params.context.name === RECORDER_WORLD);
    return Promise.all(
      worlds.map(({ sessionId, params }) =>
        evaluateIn(
          port,
          { sessionId, contextId: params.context.uniqueId },
          `${RECORDER_CONTROLS}.${control}()`,
        ),
      ),
    );
  }

  #onEvent({ method, params, sessionId }: ProtocolEvent): void {
    if (
      method === 'Network.requestWillBeSent' &&
      (params.type === 'Fetch' || params.type === 'XHR') &&
      Date.now() - this.#busyAt > QUIET_MS
    )
      void this.#call('onRequest', [sessionId]);
    if (method === 'Network.requestWillBeSent' || method === 'Network.responseReceived')
      this.#busyAt = Date.now();
    if (method === 'Runtime.bindingCalled' && params.name === RECORDER_BINDING) this.#receive(params.payload);
    // Not ahead of time: a new frame's world can exist before its `Runtime` is enabled, and then gets no binding.
    if (method !== 'Runtime.executionContextCreated' || params.context.name !== RECORDER_WORLD) return;
    const binding = { name: RECORDER_BINDING, executionContextName: RECORDER_WORLD };
    this.connection.port
      .send('Runtime.addBinding', binding, sessionId)
      .catch(logFailure('connect to the recorder in a frame', TARGET_GONE));
  }

  /** A call's fields come from the page, so they are checked. */
  #receive(payload: string): void {
    const action = tryParseJson(payload);
    if (!isJsonObject(action)) return;
    if (typeof action.gap === 'string') return this.recorder.addGap(action.gap);
    if (v.is(ViewportReport, action)) return this.addViewport(action.viewport, action.at);
    const parsed = v.safeParse(SessionEventSchema, { ...action, kind: 'command' });
    if (!parsed.success || parsed.output.kind !== 'command') return;
    const [id, event] = [String(action.id), parsed.output];
    const number = this.recorder.add(event, this.#numbers.get(id));
    this.#numbers.set(id, number);
    if (number >= (this.#last?.number ?? 0)) this.#last = { event, number };
    if (this.#viewport) this.#viewport.isUsed = true;
  }
}
