import { concatBytes } from '../../../base/bytes.ts';
import { type ConnectionFacts, fromWireData } from '../../../network/messages/wire.ts';
import { framingOf, writeFrame } from '../../../rules/messages/framing.ts';
import { bytesOfData, type Message } from '../../../rules/messages/message.ts';
import type { Ending } from '../../../rules/messages/message-step.ts';
import { type Frame, Splitter } from '../../../rules/messages/splitter.ts';
import { nextTask } from '../../next-task.ts';
import type { Parcel } from '../message-queue.ts';
import { type ConnectionControls, PageConnection, type Registry } from '../page-connection.ts';

type Outcome = { error: unknown } | 'done';

/** A streamed body on its way to the app. The server's is read only while the app asks for more. */
export class GatedBody implements ConnectionControls {
  readonly connection: PageConnection;
  readonly #splitter: Splitter;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #controller: ReadableByteStreamController | undefined;
  /** Delivered, and not yet read by the app. */
  #ready: Uint8Array[] = [];
  #isWanted = false;
  #isReading = false;
  #isSourceDone = false;
  #isFed = false;
  /** How it ends, once the app has read what is ready. */
  #outcome: Outcome | undefined;

  constructor(
    registry: Registry,
    facts: ConnectionFacts,
    private readonly source: ReadableStream<Uint8Array>,
  ) {
    this.#splitter = new Splitter(framingOf(facts.response ?? { headers: [] }));
    this.connection = new PageConnection(registry, facts, this);
    this.connection.incoming.shortened.on(() => this.#pump());
  }

  /** Takes the server's body over, and gives the app's. */
  open(signal?: AbortSignal | null): ReadableStream<Uint8Array<ArrayBuffer>> {
    this.#reader = this.source.getReader();
    const stream = new ReadableStream({
      type: 'bytes',
      start: (controller) => {
        this.#controller = controller;
      },
      pull: () => {
        this.#isWanted = true;
        this.#pump();
      },
      cancel: (reason) => {
        this.#controller = undefined;
        this.#stop(reason);
      },
    });
    const abort = (): void => {
      this.#controller?.error(signal?.reason);
      this.#controller = undefined;
      this.#stop(signal?.reason);
    };
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort, { signal: this.connection.finished });
    if (this.#outcome) this.#stop();
    return stream;
  }

  end(ending: Ending): boolean {
    if (this.#outcome) return false;
    this.#outcome = ending.kind === 'cut' ? { error: new TypeError('network error') } : 'done';
    this.#stop(undefined, ending);
    this.#pump();
    return true;
  }

  hand(message: Message): boolean {
    if (this.#outcome) return false;
    this.#ready.push(writeFrame(this.#splitter.framing, message));
    this.#pump();
    return true;
  }

  #stop(reason?: unknown, fault?: Ending): void {
    this.#isSourceDone = true;
    this.connection.finish(fault);
    // It rejects if the body has broken off, which no longer matters.
    this.#reader?.cancel(reason).catch(() => undefined);
  }

  #pump(): void {
    const controller = this.#controller;
    if (!controller) return;
    if (this.#isWanted && this.#ready.length > 0) {
      this.#isWanted = false;
      controller.enqueue(toOwnBuffer(this.#ready.splice(0)));
    }
    if (this.#outcome && this.#ready.length === 0) void this.#conclude(this.#outcome);
    else if (this.#isWanted && !this.#isReading && !this.#isSourceDone) void this.#read();
  }

  /** In a task of its own, or an error would overtake the last messages in whatever the app has piped them through. */
  async #conclude(outcome: Outcome): Promise<void> {
    await nextTask();
    const controller = this.#controller;
    this.#controller = undefined;
    this.connection.finish();
    if (outcome !== 'done') return controller?.error(outcome.error);
    try {
      controller?.close();
      controller?.byobRequest?.respond(0);
    } catch {
      // The body ended within one element of the app's typed array, and the stream has failed as the browser's would.
    }
  }

  async #read(): Promise<void> {
    const { connection } = this;
    if (connection.incoming.isFull) return connection.reportProblem('paused');
    this.#isReading = true;
    const result = await this.#nextChunk().catch((error: unknown) => ({ error }));
    this.#isReading = false;
    if (this.#isSourceDone || !result) return;
    const outcome = 'error' in result ? result : result.done ? 'done' : undefined;
    const frames =
      'value' in result && result.value
        ? this.#splitter.push(
            result.value,
            (bytes) => !connection.incoming.isEmpty || connection.rules.concernAnyIn(bytes),
          )
        : this.#splitter.end(outcome === 'done');
    for (const frame of frames) this.#offer(this.#parcelOf(frame));
    if (outcome) {
      this.#isSourceDone = true;
      this.#offer({
        deliver: () => {
          this.#outcome = outcome;
        },
      });
    }
    this.#pump();
  }

  /** A replay answers with a head alone, and hands the body over piece by piece. */
  async #nextChunk(): Promise<ReadableStreamReadResult<Uint8Array> | undefined> {
    const { rules, fed } = this.connection;
    const result = await this.#reader?.read();
    if (result?.done) this.#isFed ||= (await rules.whenGranted()).isFed === true;
    if (!this.#isFed) return result;
    const item = await fed.next();
    if ('data' in item) return { done: false, value: bytesOfData(fromWireData(item.data)) };
    if (item.ending.kind === 'cut') throw new TypeError('network error');
    return result;
  }

  #offer(parcel: Parcel): void {
    if (!this.connection.incoming.take(parcel)) parcel.deliver();
  }

  #parcelOf({ bytes, position, data, event }: Frame): Parcel {
    return {
      message: data === undefined ? undefined : { direction: 'in', data, event },
      span: { start: position, end: position + bytes.length },
      size: () => bytes.length,
      deliver: (edited) => {
        // A copy, since a corruption gives every message the same bytes.
        const written =
          edited === undefined ? bytes : writeFrame(this.#splitter.framing, { data: edited }, bytes).slice();
        if (written.length > 0) this.#ready.push(written);
      },
    };
  }
}

/** A byte stream takes a chunk's whole buffer away, which other frames may share. */
function toOwnBuffer(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const [only] = pieces;
  const isAlone = pieces.length === 1 && only?.byteLength === only?.buffer.byteLength;
  return isAlone ? (only as Uint8Array<ArrayBuffer>) : concatBytes(pieces);
}
