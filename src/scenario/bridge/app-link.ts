import { debugLog } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { InputError, messageOf } from '../../base/errors.ts';
import { tryParseJson } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import { parse } from '../../base/parse.ts';
import { randomId } from '../../base/random.ts';
import { within } from '../../base/timers.ts';
import { type Published, readPublished } from '../library.ts';
import {
  type AppHooks,
  type AppMessage,
  AppMessageSchema,
  type Component,
  type Signal,
} from './app-messages.ts';
import { type HostMessage, type HostQuestion, isOversized } from './wire.ts';

interface Pending {
  accept(accepted: boolean): void;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

export interface Asked {
  /** False if the component or the page went away first, in which case nothing ran. */
  accepted: Promise<boolean>;
  /** Nothing, if the page navigated away before it could answer. */
  result: Promise<unknown>;
}

export const LIST_MS = 15_000;

/** A host's end of the conversation with the app's SDK. Nothing that the page says is trusted. */
export class AppLink {
  readonly changed = new Emitter();
  readonly signalled = new Emitter<Signal>();
  /** A message was refused, and why. */
  readonly refused = new Emitter<string>();
  readonly components = new Map<string, Component>();
  /** Set once the page has called `startScenarios`. */
  published: AppHooks | undefined;
  connected = false;
  readonly #pending = new Map<string, Pending & { componentId?: string }>();
  readonly #prefix = randomId();
  #serial = 0;
  #isRestarting = false;

  constructor(private readonly send: (message: HostMessage) => void) {}

  receive(text: unknown): void {
    let message: AppMessage;
    try {
      if (typeof text !== 'string' || isOversized(text)) throw new InputError('it is over the limit of 1 MB');
      message = parse(AppMessageSchema, tryParseJson(text) ?? null);
    } catch (error) {
      return this.refused.emit(`A message from the page was refused: ${messageOf(error)}`);
    }
    if (message.kind === 'hello') this.connected = true;
    if (this.connected) this.#handle(message);
  }

  /** The document is going or gone. Messages are ignored until the next one says hello. */
  disconnect(): void {
    this.connected = false;
    this.published = undefined;
    this.components.clear();
    for (const serial of this.#pending.keys()) this.#drop(serial);
    this.changed.emit();
  }

  ask(question: HostQuestion): Asked {
    const serial = `${this.#prefix}-${this.#serial++}`;
    let accept: Pending['accept'] = () => undefined;
    const accepted = new Promise<boolean>((resolve) => {
      accept = resolve;
    });
    const result = new Promise((resolve, reject) => {
      this.#pending.set(serial, {
        accept,
        resolve,
        reject,
        componentId: 'id' in question ? question.id : undefined,
      });
    });
    // Nobody may be waiting for the result, as with a call whose failure is what the scenario shows.
    result.catch(() => debugLog.add(`get a result for "${question.kind}", since the app threw`));
    if (this.connected) this.send({ ...question, serial });
    else this.#drop(serial);
    return { accepted, result };
  }

  /** Resolves once all that the app has said so far has arrived. */
  async ping(): Promise<void> {
    await this.ask({ kind: 'ping' }).accepted;
  }

  /** False if the app declines. Signals that it sent before the request reached it belong to the run before, and are dropped. */
  async restart(url: string): Promise<boolean> {
    this.#isRestarting = true;
    const { accepted, result } = this.ask({ kind: 'restart', url });
    const wasHeard = await accepted;
    this.#isRestarting = false;
    return wasHeard && (await result) === true;
  }

  async scenarios(): Promise<Published> {
    if (!this.published) return { scenarios: [], problems: [] };
    try {
      return readPublished((await within(LIST_MS, this.ask({ kind: 'list' }).result)) ?? []);
    } catch (error) {
      return { scenarios: [], problems: [`The app’s scenarios did not load: ${messageOf(error)}`] };
    }
  }

  #handle(message: AppMessage): void {
    switch (message.kind) {
      case 'signal': {
        const { kind: _, ...signal } = message;
        return this.#isRestarting ? undefined : this.signalled.emit(signal);
      }
      case 'accepted': {
        const pending = this.#pending.get(message.serial);
        if (pending) pending.componentId = undefined;
        return pending?.accept(true);
      }
      case 'reply': {
        const pending = this.#pending.get(message.serial);
        this.#pending.delete(message.serial);
        pending?.accept(true);
        return message.error === undefined
          ? pending?.resolve(message.result)
          : pending?.reject(new Error(message.error));
      }
      case 'register': {
        const { kind: _, ...component } = message;
        if (this.components.size < LIMITS.components) this.components.set(component.id, component);
        else
          this.refused.emit(
            `A component was refused: the limit is ${LIMITS.components.toLocaleString('en')} a page`,
          );
        break;
      }
      case 'unregister':
        this.components.delete(message.id);
        for (const [serial, { componentId }] of this.#pending)
          if (componentId === message.id) this.#drop(serial);
        break;
      case 'publish': {
        const { kind: _, ...hooks } = message;
        this.published = hooks;
        break;
      }
      case 'knock':
      case 'invoked':
        return;
      case 'hello':
    }
    this.changed.emit();
  }

  #drop(serial: string): void {
    const pending = this.#pending.get(serial);
    this.#pending.delete(serial);
    pending?.accept(false);
    pending?.resolve(undefined);
  }
}
