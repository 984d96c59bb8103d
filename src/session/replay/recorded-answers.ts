import type { HttpRequest, HttpResponse } from '../../rules/http.ts';
import { httpOrigin } from '../../rules/messages/rule-scope.ts';
import { secretsIn } from '../../scenario/secrets.ts';
import type { HarEntry } from '../har.ts';
import { isReplayable, isSocket, isUnanswered, lacksBody, typeOf } from '../har-entry.ts';
import type { Session } from '../session.ts';
import { withSameCookies } from './cookie-match.ts';
import { Echo } from './echo.ts';
import type { Swap } from './fresh-values.ts';
import { compareHeaders } from './header-match.ts';
import { longPollsIn } from './polls.ts';
import { type ResponseOptions, recordedResponse } from './recorded-response.ts';
import { type Candidate, RequestIndex } from './request-index.ts';
import { arrivalOf, isWrite, Writes } from './writes.ts';

export interface Match {
  entry: HarEntry;
  swaps: Swap[];
  /** Why it may not be the request's own answer. */
  looseBecause?: string;
  /** It has been given before. */
  isRepeat: boolean;
}

/** A session's responses, each request's in the order that they were given. */
export class RecordedAnswers {
  readonly echo = new Echo();
  readonly index: RequestIndex;
  readonly writes: Writes;
  readonly polls: ReadonlySet<HarEntry>;
  /** In the order in which the server heard of them. */
  readonly entries: HarEntry[];
  /** Starts the names of the replayed page's own cookies, if it has any. */
  cookiePrefix: string | undefined;
  readonly #used = new Set<HarEntry>();
  readonly #recordedSite: string | undefined;
  readonly #hasRedactedCode: boolean;

  /** `site` is where the app is now. What was recorded from its old origin answers for it too. */
  constructor(
    session: Pick<Session, 'site' | 'entries'>,
    private readonly site: string | undefined,
    private readonly now: () => number = Date.now,
  ) {
    this.#recordedSite = session.site;
    const usable = session.entries.filter(
      (entry) => isReplayable(entry) || (isSocket(entry) && entry._webSocketMessages),
    );
    this.entries = resolveNotModified(usable).sort((one, other) => arrivalOf(one) - arrivalOf(other));
    this.#hasRedactedCode = this.entries.some(
      (entry) => typeOf(entry) === 'script' && secretsIn(entry.response.content.text ?? '').length > 0,
    );
    this.polls = longPollsIn(this.entries);
    this.writes = new Writes(this.entries, this.polls);
    this.index = new RequestIndex(this.entries, (url) =>
      this.isApp(url) ? `app ${url.startsWith('ws')}` : new URL(url).origin,
    );
  }

  isApp(url: string): boolean {
    const origin = httpOrigin(url);
    return origin === this.site || origin === this.#recordedSite;
  }

  find(request: HttpRequest): Match | undefined {
    const found = this.index.find(request, {
      now: this.now(),
      asRecorded: (text) => this.echo.asRecorded(text),
    });
    // The page gave up on the earlier ones. If it does not this time, it should get the answer that came in the end.
    const lastAnswered = found.findLastIndex(({ entry }) => !isUnanswered(entry));
    const candidates = found.filter(({ entry }, index) => index > lastAnswered || !isUnanswered(entry));
    const entries = candidates.map(({ entry }) => entry);
    const agreeing = new Set(withSameCookies(entries, request.headers, this.cookiePrefix));
    // A cookie can change for no reason, and must not keep a read from following the writes.
    const goesByCookies =
      agreeing.size > 0 && !this.writes.anyThrough(entries[0] as HarEntry, entries.at(-1) as HarEntry);
    const candidate = this.#pick(
      goesByCookies ? candidates.filter(({ entry }) => agreeing.has(entry)) : candidates,
    );
    if (!candidate) return undefined;
    const { entry, ignoresBody } = candidate;
    const inHeaders = compareHeaders(entry, request.headers);
    const reasons = [
      ignoresBody && 'its body could not be compared',
      !agreeing.has(entry) && 'a cookie differs',
      inHeaders.different && `its ${inHeaders.different} header differs`,
      !this.writes.includes(entry) &&
        this.writes.contradict(entry) &&
        'the recording has no answer for the writes that got through',
      describeSwaps(candidate.swaps),
    ];
    const swaps = [...candidate.swaps, ...inHeaders.swaps.filter((swap) => this.index.areMadeUp([swap]))];
    return {
      entry,
      swaps,
      looseBecause: reasons.find(Boolean) || undefined,
      isRepeat: this.#used.has(entry),
    };
  }

  peek(request: HttpRequest): HarEntry | undefined {
    return this.find(request)?.entry;
  }

  use(entry: HarEntry): void {
    this.#used.add(entry);
    this.writes.onAnswered(entry);
  }

  rewind(): void {
    this.#used.clear();
    this.writes.rewind();
    this.echo.forget();
  }

  /** For a page that is loaded once more than was recorded, and should get what it got before. What was written stays written. */
  rewindTo(page: HarEntry): void {
    for (const entry of this.#used) if (arrivalOf(entry) > arrivalOf(page)) this.#used.delete(entry);
  }

  /** `beforeRules` gives what the server had said, for a rule that is about to change it again. */
  responseOf(
    entry: HarEntry,
    request: HttpRequest,
    beforeRules: boolean,
    { swaps, changeCookie }: { swaps?: Swap[] } & Partial<Pick<ResponseOptions, 'changeCookie'>> = {},
  ): HttpResponse {
    const { site } = this;
    const recordedSite = `${this.#recordedSite}/`;
    return recordedResponse(entry, request, {
      beforeRules,
      dropsIntegrity: this.#hasRedactedCode,
      echo: this.echo.replacerFor(swaps),
      changeCookie: changeCookie ?? ((line) => (this.isApp(request.url) ? line : undefined)),
      changeLocation: (url) =>
        site && url.startsWith(recordedSite) ? `${site}/${url.slice(recordedSite.length)}` : url,
    });
  }

  /** The next in turn, or the last again. A read does not get ahead of the writes that got through, nor lag behind them. */
  #pick(candidates: Candidate[]): Candidate | undefined {
    const entries = candidates.map(({ entry }) => entry);
    const [first, last] = [entries[0], entries.at(-1)];
    if (!first || !last || first === last) return candidates[0];
    if (this.polls.has(first) || isSocket(first) || isWrite(first))
      return candidates.find(({ entry }) => !this.#used.has(entry)) ?? candidates.at(-1);
    const given = entries.findLastIndex((entry) => this.#used.has(entry));
    let place = Math.max(0, given);
    for (let next = entries[place + 1]; next; next = entries[++place + 1]) {
      const current = entries[place] as HarEntry;
      if (!(place === given || this.writes.anyThrough(current, last)) || !this.writes.allow(current, next))
        break;
    }
    return candidates[place];
  }
}

function describeSwaps(swaps: Swap[]): string | undefined {
  const words = { id: 'a random id', time: 'a time', secret: 'a secret' };
  const kinds = [...new Set(swaps.map(({ kind }) => words[kind]))];
  return kinds.length > 0 ? `it differs in ${kinds.join(' and ')}` : undefined;
}

/** A 304 meant "use your copy". The replaying browser has none, so it gets the body or, if that is unknown, a miss. */
function resolveNotModified(entries: HarEntry[]): HarEntry[] {
  const copies = new Map<string, HarEntry['response']>();
  return entries.flatMap((entry) => {
    const { request, response, _faultline } = entry;
    if (response.status === 200 && !lacksBody(entry)) copies.set(request.url, response);
    if (response.status !== 304 || _faultline?.byRule) return lacksBody(entry) ? [] : entry;
    const copy = response.content.text ? { ...response, status: 200 } : copies.get(request.url);
    return copy ? { ...entry, response: copy } : [];
  });
}
