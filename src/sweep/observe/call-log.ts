import { LIMITS } from '../../base/limits.ts';
import type { RequestHistory } from '../../network/trace.ts';
import type { TrafficEvent } from '../../network/traffic.ts';
import { callNameOf } from '../../rules/calls.ts';
import { API_TYPES } from '../../rules/http.ts';
import type { BrowserDriver } from '../../runtime/browser-driver.ts';
import type { Command } from '../../scenario/command-schema.ts';
import { isFormPost } from '../plan/left-out.ts';
import type { SeenAction, SeenCall } from './observations.ts';

/** The calls and the actions of one run, in the order in which the page saw them. */
export class CallLog {
  readonly actions: SeenAction[] = [];
  readonly functions = new Set<string>();
  readonly #calls = new Map<RequestHistory, Omit<SeenCall, 'request' | 'hasEnded' | 'wasBroken'>>();
  #loads = 0;
  #clock = 0;

  /** Gives the functions that stop it. */
  listen({ traffic, port, host }: BrowserDriver): (() => void)[] {
    return [
      port.listen(({ method, params }) => {
        if (method === 'Page.frameNavigated' && !params.frame.parentId) this.#loads++;
      }),
      traffic.events.on((event) => this.#note(event)),
      host.engine.recorder.ended.on((history) => {
        const call = this.#calls.get(history);
        if (call) call.finishedAt ??= this.tick();
      }),
      traffic.messages.on(({ history, message }) => {
        const messages = history && this.#calls.get(history)?.messages;
        if (message.direction === 'in' && messages && messages.length < LIMITS.recordedMessages)
          messages.push(this.#now());
      }),
    ];
  }

  /** Oldest first. */
  get calls(): SeenCall[] {
    return [...this.#calls].map(([{ request, endedAt, trace }, call]) => ({
      ...call,
      request,
      hasEnded: endedAt !== undefined,
      wasBroken: trace?.effects.some(({ type }) => type === 'fail' || type === 'close') ?? false,
    }));
  }

  /** A time that is later than all so far. */
  tick(): number {
    return ++this.#clock;
  }

  addAction(command: Command): void {
    this.actions.push({ command, at: this.tick() });
  }

  #note(event: TrafficEvent): void {
    if (event.kind === 'failure' || !event.history) return;
    const { kind, request, history } = event;
    const known = this.#calls.get(history);
    if (known && kind === 'response') known.answer = this.#now();
    // What the tab showed before the first load is no part of the run.
    if (kind !== 'request' || this.#loads === 0 || this.#calls.size >= LIMITS.gatedCalls) return;
    const name = callNameOf(request.url);
    if (name && this.functions.size < LIMITS.listedEndpoints) this.functions.add(name);
    if (!API_TYPES.includes(request.type) && request.type !== 'websocket' && !isFormPost(request)) return;
    const { after: sentAfter, at: sentAt } = this.#now();
    this.#calls.set(history, { sentAfter, sentAt, load: this.#loads, messages: [] });
  }

  #now(): { after: number; at: number } {
    return { after: this.actions.length, at: this.tick() };
  }
}
