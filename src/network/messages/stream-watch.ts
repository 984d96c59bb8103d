import { fromBase64 } from '../../base/bytes.ts';
import { logFailure } from '../../base/debug-log.ts';
import type { ResponseHead } from '../../rules/http.ts';
import { framingOf } from '../../rules/messages/framing.ts';
import { type Frame, Splitter } from '../../rules/messages/splitter.ts';
import { readResponseBody } from '../log/request-details.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { ProtocolPort } from '../protocol.ts';

const CANNOT_STREAM = /already finished|does not exist|closed|detached|not attached|session/i;

/** Cuts one streamed body into its messages, from the copy of it that Chrome sends the debugger. */
export class StreamWatch {
  readonly #splitter: Splitter;
  /** Chunks must wait their turn behind what Chrome had received already. */
  #turn: Promise<unknown>;
  #isStreaming = false;

  constructor(
    private readonly port: ProtocolPort,
    private readonly record: RequestRecord,
    head: ResponseHead,
    private readonly onFrames: (frames: Frame[]) => void,
  ) {
    this.#splitter = new Splitter(framingOf(head));
    this.#turn = this.#start();
  }

  onData(base64: string): void {
    this.#turn = this.#turn.then(() => this.onFrames(this.#splitter.push(fromBase64(base64))));
  }

  onEnded(): void {
    this.record.whenStreamRead = this.#turn.then(async () => {
      // A short body can end before Chrome has heard that it is wanted.
      const whole = this.#isStreaming ? undefined : await readResponseBody(this.record, this.port);
      if (whole && 'bytes' in whole) this.onFrames(this.#splitter.push(whole.bytes));
      this.onFrames(this.#splitter.end(this.record.error === undefined));
    });
  }

  async #start(): Promise<void> {
    const { networkId: requestId, sessionId } = this.record;
    const answer =
      requestId &&
      (await this.port
        .send('Network.streamResourceContent', { requestId }, sessionId)
        .catch(logFailure('read a stream', CANNOT_STREAM)));
    if (!answer) return;
    this.#isStreaming = true;
    this.onFrames(this.#splitter.push(fromBase64(answer.bufferedData)));
  }
}
