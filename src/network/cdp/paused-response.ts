import type { Protocol } from 'devtools-protocol';
import { decodeText } from '../../base/bytes.ts';
import { LIMITS } from '../../base/limits.ts';
import { within } from '../../base/timers.ts';
import { allowCors } from '../../rules/cors.ts';
import { valuesOf } from '../../rules/headers.ts';
import type { HttpRequest, HttpResponse, ResourceType, ResponseHead } from '../../rules/http.ts';
import { bodyTimeoutFor, declaredLength, reasonNotToRead, TOO_LARGE } from '../body-policy.ts';
import type { BodyReading, Exchange } from '../exchange.ts';
import type { Tracer } from '../phases/tracer.ts';
import { decodeProtocolBody, type ProtocolPort, type SessionId } from '../protocol.ts';
import { reasonPhrase } from '../reason-phrase.ts';
import { cookieRefusal } from '../trace.ts';
import { storeCookie } from './cookies.ts';
import { handoverFor } from './head-changes.ts';

/** What a paused response needs of its request. */
export interface ResponseOwner extends Pick<Exchange, 'respond' | 'fail'> {
  port: ProtocolPort;
  sessionId: SessionId;
  wire: HttpRequest;
  tracer: Tracer;
  /** `wire` calls each of script's calls an XHR. This tells them apart, where `Network` is on. */
  exactType(): ResourceType | undefined;
  /** Lets the document ignore its Content-Security-Policy. False if that cannot be done. */
  liftPolicy(): Promise<boolean>;
  /** The request is about to come again, as its own next hop. */
  onRestart(): void;
}

const OWN_POLICY = /<meta\s[^>]*http-equiv\s*=\s*["']?content-security-policy/i;

/** A server's response, paused by the `Fetch` domain before its body. */
export class PausedResponse {
  readonly head: ResponseHead;
  #reading: Promise<BodyReading> | undefined;
  /** Chrome is still gathering the body, and would not hand any of it to the page before its end. */
  #isEndless = false;

  constructor(
    private readonly owner: ResponseOwner,
    private readonly event: Protocol.Fetch.RequestPausedEvent,
    status: number,
  ) {
    this.head = { status, headers: event.responseHeaders ?? [] };
  }

  phraseFor(status: number): string {
    return (status === this.head.status && this.event.responseStatusText) || reasonPhrase(status);
  }

  read(): Promise<BodyReading> {
    this.#reading ??= this.#read();
    return this.#reading;
  }

  /** Lets the server's body through, under this head if one is given. */
  async pass(head?: ResponseHead): Promise<void> {
    const { port, sessionId, wire, tracer } = this.owner;
    const { requestId } = this.event;
    const whole = head && (await this.#readIfNeededFor(head));
    if (head && whole && 'bytes' in whole) return this.owner.respond({ ...head, body: whole.bytes });
    if (whole && 'unread' in whole)
      tracer.warn(
        `Chrome acts on such a header only with a whole body, so it went by the server’s: ${whole.unread}.`,
      );
    await this.#reading;
    if (this.#isEndless) return this.#startAgain(head !== undefined);
    if (!head) return void (await port.send('Fetch.continueRequest', { requestId }, sessionId));
    // Chrome stores none from a changed head. Those in it are a rule's, since it hides the server's.
    for (const line of valuesOf(head.headers, 'set-cookie'))
      if (!(await storeCookie(port, line, wire.url))) tracer.warn(cookieRefusal(line));
    const { status: responseCode, headers: responseHeaders } = head;
    const responsePhrase = this.phraseFor(responseCode);
    await port.send(
      'Fetch.continueResponse',
      { requestId, responseCode, responsePhrase, responseHeaders },
      sessionId,
    );
  }

  /** Nothing if the head counts without the whole body. */
  async #readIfNeededFor(head: ResponseHead): Promise<BodyReading | undefined> {
    const { wire, exactType, tracer } = this.owner;
    const handover = handoverFor(wire.type === 'xhr' ? exactType() : wire.type, this.head, head);
    if (handover === 'headWithOldType')
      tracer.warn(
        'The response streams, so an XHR or an EventSource still goes by the server’s Content-Type.',
      );
    if (handover === 'head' || handover === 'headWithOldType') return undefined;
    if (handover === 'whole') return this.read();
    // Lifting would take the page's own policy along, which only a body that does not stream can be searched for.
    const reading = declaredLength(this.head) === undefined ? undefined : await this.read();
    const hasOwnPolicy = reading && 'bytes' in reading && OWN_POLICY.test(decodeText(reading.bytes));
    return !hasOwnPolicy && (await this.owner.liftPolicy()) ? undefined : this.read();
  }

  /** Never as a stream: a request whose body was taken that way hangs for good if the debugger goes. */
  async #read(): Promise<BodyReading> {
    const { head } = this;
    const { port, sessionId, wire } = this.owner;
    const unread = reasonNotToRead(head);
    if (unread) return { unread };
    const reading = port.send('Fetch.getResponseBody', { requestId: this.event.requestId }, sessionId);
    const whole = await (declaredLength(head) === undefined
      ? within(bodyTimeoutFor(head), reading)
      : reading);
    if (!whole) {
      this.#isEndless = true;
      const remedy =
        wire.method === 'GET'
          ? 'is requested again, to stream untouched'
          : 'cannot be resumed or safely repeated, so the request fails';
      return { unread: `it did not end in time, and ${remedy}` };
    }
    const bytes = decodeProtocolBody(whole.body, whole.base64Encoded);
    return bytes.length > LIMITS.bodyBytes ? { unread: TOO_LARGE } : { bytes };
  }

  /** A redirect to the same URL is the one way back to a body that streams. */
  #startAgain(losesHead: boolean): Promise<void> {
    const { owner } = this;
    const { wire, tracer } = owner;
    if (losesHead) {
      tracer.retract(({ type }) => type === 'rewrite', 'its response did not end in time');
      tracer.record({ delivered: undefined });
    }
    if (wire.method !== 'GET') return owner.fail('failed');
    owner.onRestart();
    const redirect: HttpResponse = {
      status: 307,
      headers: allowCors([{ name: 'Location', value: wire.url }], wire),
      body: new Uint8Array(),
    };
    return owner.respond(redirect);
  }
}
