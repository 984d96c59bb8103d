import { logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { messageOf } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import {
  type Command,
  flushEvents,
  type ProtocolEvent,
  type ProtocolPort,
  type SessionId,
  TARGET_GONE,
} from '../protocol.ts';
import { commandsFor, NO_SETTINGS, type TargetSettings } from './target-settings.ts';

type Attachment = Extract<ProtocolEvent, { method: 'Target.attachedToTarget' }>;

interface Target {
  /** The event that announced it; none for the tab itself. */
  attachment?: Attachment;
  type: string;
  applied: string[];
}

const AUTO_ATTACH: Command = [
  'Target.setAutoAttach',
  { autoAttach: true, waitForDebuggerOnStart: true, flatten: true },
];

/** A page stopped at a breakpoint or an alert answers late. The browser's half of a command is done by then. */
const ANSWER_MS = 1500;

const LACKS_COMMAND = /wasn't found|not supported/i;

/** Keeps a tab and all its frames and workers, at any depth, set up alike. */
export class Targets {
  /** A frame or worker has been attached, and has not yet run. */
  readonly adopted = new Emitter<Attachment>();
  readonly #targets = new Map<SessionId, Target>();
  #settings = NO_SETTINGS;
  #pending = new Set<Promise<unknown>>();

  constructor(
    private readonly port: ProtocolPort,
    private readonly onProblem: (message: string) => void,
  ) {}

  typeOf(sessionId: SessionId): string | undefined {
    return this.#targets.get(sessionId)?.type;
  }

  includes(targetId: string): boolean {
    return this.attachments().some(({ params }) => params.targetInfo.targetId === targetId);
  }

  attachments(): Attachment[] {
    return [...this.#targets.values()].flatMap(({ attachment }) => attachment ?? []);
  }

  get hasServiceWorker(): boolean {
    return [...this.#targets.values()].some(({ type }) => type === 'service_worker');
  }

  /** Resolves when the settings are live in every target that exists. */
  async apply(settings: TargetSettings): Promise<void> {
    this.#settings = settings;
    if (!this.#targets.has(undefined)) this.#adopt(undefined, 'page');
    for (const [sessionId, target] of this.#targets) this.#update(sessionId, target);
    await within(ANSWER_MS, this.#settled());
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
      if (type !== 'page' && type !== 'iframe') continue;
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
    // Not after the answers: a waiting service worker gives none until it runs.
    if (params.waitingForDebugger) this.#send(['Runtime.runIfWaitingForDebugger'], params.sessionId);
  }

  #adopt(sessionId: SessionId, type: string, attachment?: Attachment): void {
    const target = {
      attachment,
      type,
      applied: commandsFor(NO_SETTINGS, type).map((command) => JSON.stringify(command)),
    };
    this.#targets.set(sessionId, target);
    this.#update(sessionId, target);
    this.#send(AUTO_ATTACH, sessionId);
  }

  #update(sessionId: SessionId, target: Target): void {
    for (const [index, command] of commandsFor(this.#settings, target.type).entries()) {
      const wanted = JSON.stringify(command);
      if (target.applied[index] === wanted) continue;
      target.applied[index] = wanted;
      this.#send(command, sessionId);
    }
  }

  #send([method, params]: Command, sessionId: SessionId): void {
    const answered = this.port
      .send(method, params, sessionId)
      .catch((error: unknown) => {
        // Frames and workers come and go mid-command, and each kind lacks some commands.
        if (sessionId === undefined) this.onProblem(`Chrome refused ${method}: ${messageOf(error)}`);
        else if (!LACKS_COMMAND.test(messageOf(error)))
          logFailure(`send ${method} to a frame or worker`, TARGET_GONE)(error);
      })
      .finally(() => this.#pending.delete(answered));
    this.#pending.add(answered);
  }

  /** Answers bring new targets, and with them new commands. */
  async #settled(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
  }
}
