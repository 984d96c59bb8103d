import { debugLog } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { messageOf } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import {
  type Command,
  flushEvents,
  type Method,
  type Params,
  type ProtocolEvent,
  type ProtocolPort,
  type Result,
  type SessionId,
  TARGET_GONE,
} from '../protocol.ts';
import { FrameScripts } from './frame-scripts.ts';
import { commandsFor, isFrameType, NO_SETTINGS, type TargetSettings } from './target-settings.ts';

type Attachment = Extract<ProtocolEvent, { method: 'Target.attachedToTarget' }>;

interface Target {
  /** The event that announced it; none for the tab itself. */
  attachment?: Attachment;
  type: string;
  /** The commands that it was last sent. */
  applied: string[];
  /** The last `Fetch.disable` that it was sent, until Chrome has answered it. */
  disablingFetch?: Promise<unknown>;
  scripts?: FrameScripts;
}

interface TargetHooks {
  onRefusal(message: string): void;
  /** For each new frame or worker. What it sends at once runs ahead of that target's own scripts. */
  prepare(): Promise<void>;
}

const AUTO_ATTACH: Command = [
  'Target.setAutoAttach',
  { autoAttach: true, waitForDebuggerOnStart: true, flatten: true },
];

/** A page stopped at a breakpoint or an alert answers late. The browser's half of a command is done by then. */
const ANSWER_MS = 1500;

const LACKS_COMMAND = /wasn't found|not supported/i;
/** Chrome says this of a script that is removed while the tab changes its document, and has removed it all the same. */
const SCRIPT_GONE = /Script not found/;

/** Keeps a tab and all its frames and workers, at any depth, set up alike. */
export class Targets {
  /** A frame or worker has been attached, and has not yet run. */
  readonly adopted = new Emitter<Attachment>();
  /** Chrome has taken a list of throttles, and names them by these ids. */
  readonly throttled = new Emitter<string[]>();
  readonly #targets = new Map<SessionId, Target>();
  #settings = NO_SETTINGS;
  #pending = new Set<Promise<unknown>>();

  constructor(
    private readonly port: ProtocolPort,
    private readonly hooks: TargetHooks,
  ) {}

  typeOf(sessionId: SessionId): string | undefined {
    return this.#targets.get(sessionId)?.type;
  }

  /** The session of the popup that a target is, or is in. None for the tab's own targets. */
  popupOf(sessionId: SessionId): SessionId {
    const { type, attachment } = this.#targets.get(sessionId) ?? {};
    return attachment && (type === 'page' ? sessionId : this.popupOf(attachment.sessionId));
  }

  isDisablingFetch(sessionId: SessionId): boolean {
    return this.#targets.get(sessionId)?.disablingFetch !== undefined;
  }

  includes(targetId: string): boolean {
    return this.attachments().some(({ params }) => params.targetInfo.targetId === targetId);
  }

  attachments(): Attachment[] {
    return [...this.#targets.values()].flatMap(({ attachment }) => attachment ?? []);
  }

  ofType(type: string): { sessionId: string; url: string }[] {
    return this.attachments().flatMap(({ params: { sessionId, targetInfo } }) =>
      targetInfo.type === type ? { sessionId, url: targetInfo.url } : [],
    );
  }

  get hasServiceWorker(): boolean {
    return this.ofType('service_worker').length > 0;
  }

  /** Resolves when the settings are live in every target that exists. */
  async apply(settings: TargetSettings): Promise<void> {
    this.#settings = settings;
    if (!this.#targets.has(undefined)) this.#adopt(undefined, 'page');
    for (const [sessionId, target] of this.#targets) this.#update(sessionId, target);
    const awaited = [...this.#pending];
    await within(ANSWER_MS, this.#settled());
    // What has not ended by now may never end, and would delay each later change for as long as the tab is attached.
    for (const work of awaited) this.#pending.delete(work);
  }

  /** Makes `apply` wait for this too. */
  track(work: Promise<unknown>): void {
    const tracked = work.finally(() => this.#pending.delete(tracked));
    this.#pending.add(tracked);
  }

  /** Leaves out service workers, which give no answer while they are stopped. */
  flushEvents(): Promise<unknown> {
    return Promise.all(
      [...this.#targets]
        .filter(([, { type }]) => ['page', 'iframe', 'worker'].includes(type))
        .map(([sessionId]) => flushEvents(this.port, sessionId)),
    );
  }

  /** What sits in a renderer's memory cache is never requested, so no rule would see it. */
  evictMemoryCache(): void {
    if (this.#settings.conditions.cacheDisabled) return;
    for (const [sessionId, { type }] of this.#targets) {
      if (!isFrameType(type)) continue;
      for (const cacheDisabled of [true, false])
        this.#send(['Network.setCacheDisabled', { cacheDisabled }], sessionId);
    }
  }

  handle(event: ProtocolEvent): void {
    const { method, params } = event;
    if (method === 'Target.detachedFromTarget') this.#targets.delete(params.sessionId);
    if (method !== 'Target.attachedToTarget') return;
    this.#adopt(params.sessionId, params.targetInfo.type, event);
    this.adopted.emit(event);
    this.track(this.hooks.prepare());
    if (!params.waitingForDebugger) return;
    const resume = (): void => this.#send(['Runtime.runIfWaitingForDebugger'], params.sessionId);
    // In a dedicated worker this command overtakes the others. A waiting service worker answers none until it runs.
    if (params.targetInfo.type === 'worker') void flushEvents(this.port, params.sessionId).then(resume);
    else resume();
  }

  #adopt(sessionId: SessionId, type: string, attachment?: Attachment): void {
    const target: Target = {
      attachment,
      type,
      scripts: isFrameType(type)
        ? new FrameScripts((method, params) => this.#ask(method, params, sessionId))
        : undefined,
      applied: commandsFor(NO_SETTINGS, type).map((command) => JSON.stringify(command)),
    };
    this.#targets.set(sessionId, target);
    // It is never disabled: that would end the load events that Puppeteer, which shares the session, waits for.
    if (isFrameType(type)) this.#send(['Page.enable'], sessionId);
    this.#update(sessionId, target);
    this.#send(AUTO_ATTACH, sessionId);
  }

  #update(sessionId: SessionId, target: Target): void {
    for (const [index, command] of commandsFor(this.#settings, target.type).entries()) {
      const wanted = JSON.stringify(command);
      if (target.applied[index] === wanted) continue;
      target.applied[index] = wanted;
      const [method, params] = command;
      const answered = this.#ask(method, params, sessionId);
      if (method === 'Fetch.disable') target.disablingFetch = answered;
      void answered.then((result) => {
        if (target.disablingFetch === answered) target.disablingFetch = undefined;
        // What Chrome has refused is sent, and refused, again the next time.
        if (!result && sessionId === undefined && target.applied[index] === wanted)
          target.applied[index] = '';
        if (result && 'ruleIds' in result) this.throttled.emit(result.ruleIds);
      });
    }
    if (target.scripts) this.track(target.scripts.update(this.#settings.scripts));
  }

  #send([method, params]: Command, sessionId: SessionId): void {
    void this.#ask(method, params, sessionId);
  }

  /** Gives nothing if Chrome refuses. */
  #ask<M extends Method>(
    method: M,
    params: Params<M> | undefined,
    sessionId: SessionId,
  ): Promise<Result<M> | undefined> {
    const answered = this.port.send(method, params, sessionId).catch((error: unknown) => {
      const message = messageOf(error);
      // Frames and workers come and go mid-command, and each kind lacks some commands.
      if (TARGET_GONE.test(message) || (sessionId !== undefined && LACKS_COMMAND.test(message)))
        return undefined;
      if (SCRIPT_GONE.test(message)) return undefined;
      if (sessionId === undefined) this.hooks.onRefusal(`Chrome refused ${method}: ${message}`);
      else debugLog.add(`send ${method} to a frame or worker`, error);
      return undefined;
    });
    this.track(answered);
    return answered;
  }

  /** Answers bring new targets, and with them new commands. */
  async #settled(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
  }
}
