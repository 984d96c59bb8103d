import { isRedirect } from '../../network/body-policy.ts';
import { allowCors, withoutCors } from '../../rules/cors.ts';
import { withDefaultHeaders } from '../../rules/headers.ts';
import type { Header, HttpRequest, HttpResponse } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { contentOf, isReplayable, lacksBody, requestOf } from '../har-entry.ts';
import type { Session } from '../session.ts';
import { withLiveIds } from './json-rpc-ids.ts';
import { keysOf } from './request-keys.ts';

interface Queue {
  entries: HarEntry[];
  /** Those before this have been used. */
  next: number;
}

/** They are about the one transfer, or would outlast the replay. */
const NOT_REPLAYED =
  /^(content-(length|encoding)|transfer-encoding|connection|keep-alive|alt-svc|strict-transport-security|clear-site-data|cache-control|expires)$/i;

/** A session's responses, each endpoint's in the order that they were given. */
export class RecordedAnswers {
  readonly #queues = new Map<string, Queue>();
  readonly #used = new Set<HarEntry>();
  readonly #recordedSite: string | undefined;

  /** `site` is where the app is now. What was recorded from its old origin answers for it too. */
  constructor(
    session: Pick<Session, 'site' | 'entries'>,
    private readonly site: string | undefined,
  ) {
    this.#recordedSite = session.site;
    for (const entry of resolveNotModified(session.entries.filter(isReplayable))) {
      for (const key of this.#keys(requestOf(entry))) {
        const queue = this.#queues.get(key) ?? { entries: [], next: 0 };
        queue.entries.push(entry);
        this.#queues.set(key, queue);
      }
    }
  }

  /** The next recorded answer, or the last again when all have been given. */
  peek(request: HttpRequest): HarEntry | undefined {
    const queue = this.#keys(request)
      .map((key) => this.#queues.get(key))
      .find(Boolean);
    if (!queue) return undefined;
    while (queue.next < queue.entries.length - 1 && this.#used.has(queue.entries[queue.next] as HarEntry))
      queue.next++;
    return queue.entries[queue.next];
  }

  use(entry: HarEntry): void {
    this.#used.add(entry);
  }

  rewind(): void {
    this.#used.clear();
    for (const queue of this.#queues.values()) queue.next = 0;
  }

  /** `beforeRules` gives what the server had said, for a rule that is about to change it again. */
  responseOf(entry: HarEntry, request: HttpRequest, beforeRules: boolean): HttpResponse {
    const original = beforeRules ? entry._faultline?.original : undefined;
    const { status, headers } = original ?? entry.response;
    const { content } = entry.response;
    const isOwn = this.#isApp(new URL(request.url).origin);
    const kept = withoutCors(headers)
      .filter(({ name }) => /^[\w-]+$/.test(name) && !NOT_REPLAYED.test(name))
      .flatMap(({ name, value }) =>
        value.split(/[\r\n\0]+/).map((line): Header => ({ name, value: this.#adapt(name, line) })),
      )
      // The recording needs no session cookie, and one would replace the user's real one.
      .filter(({ name, value }) => !/^set-cookie$/i.test(name) || (isOwn && !/;\s*httponly/i.test(value)));
    const defaults = {
      'Cache-Control': 'no-store',
      ...(/^[ -~]+$/.test(content.mimeType) &&
        !isRedirect(entry.response) && { 'Content-Type': content.mimeType }),
    };
    const body = withLiveIds(original ?? content, requestOf(entry).body, request.body);
    return {
      status,
      ...contentOf(body, allowCors(withDefaultHeaders(kept, defaults), request)),
    };
  }

  #adapt(name: string, value: string): string {
    const moves = /^location$/i.test(name) && this.site && value.startsWith(`${this.#recordedSite}/`);
    return moves ? this.site + value.slice(this.#recordedSite?.length) : value;
  }

  #isApp(origin: string): boolean {
    return origin === this.site || origin === this.#recordedSite;
  }

  #keys(request: HttpRequest): string[] {
    const { origin } = new URL(request.url);
    return keysOf(request, this.#isApp(origin) ? 'app' : origin);
  }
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
