import { textOfData } from '../../../rules/messages/message.ts';
import { realTime } from '../../mailbox.ts';
import { replace } from '../../replace.ts';
import { PageConnection } from '../page-connection.ts';
import { readStateOf } from '../socket/socket-gate.ts';
import type { StreamHost } from './gate-fetch.ts';
import { type EventSourceHost, GatedEventSource, requestOfSource } from './gated-event-source.ts';

/** Takes over the event sources that a rule wants. The others stay the browser's until somebody cuts one. */
export class EventSourceGate {
  readonly #known = new WeakSet<EventSource>();

  constructor(private readonly host: EventSourceHost & StreamHost) {}

  /** Gives the function that undoes it. */
  install(): () => void {
    const { prototype } = EventSource;
    const Native = prototype.constructor;
    const undo = replace(globalThis, 'EventSource', {
      construct: (Class, args, newTarget) => {
        const source: EventSource = Reflect.construct(Class, args, newTarget);
        if (this.host.link.isOpen && source.url.startsWith('http')) this.#onMade(source);
        return source;
      },
    });
    prototype.constructor = EventSource;
    return () => {
      undo();
      if (EventSource === Native) prototype.constructor = Native;
    };
  }

  adopt(source: EventSource, at?: number): void {
    const isClosed = (): boolean => !(readStateOf(source) < EventSource.CLOSED);
    // One that an earlier gate has taken over has a state of its own, and cannot be taken over again.
    if (this.#known.has(source) || isClosed() || Object.hasOwn(source, 'readyState')) return;
    this.#known.add(source);
    const connection: PageConnection = new PageConnection(
      this.host,
      { request: requestOfSource(source), at, isUnreached: true },
      {
        isClosed,
        end: (ending, resumption = {}) => {
          if (isClosed()) return false;
          connection.finish(ending);
          new GatedEventSource(this.host, source, resumption);
          return true;
        },
        hand({ data, event = 'message' }) {
          if (source.readyState !== EventSource.OPEN) return false;
          source.dispatchEvent(
            new MessageEvent(event, { data: textOfData(data), origin: new URL(source.url).origin }),
          );
          return true;
        },
      },
    );
  }

  #onMade(source: EventSource): void {
    if (!this.host.wantsStream(source.url, 'GET')) return this.adopt(source, realTime());
    if (!this.#known.has(source)) new GatedEventSource(this.host, source);
    this.#known.add(source);
  }
}
