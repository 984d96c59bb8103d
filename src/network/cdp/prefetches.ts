import { logFailure } from '../../base/debug-log.ts';
import { describeRule } from '../../rules/describe.ts';
import type { Rule } from '../../rules/rule.ts';
import type { EngineParts } from '../engine-parts.ts';
import { type ProtocolEvent, type ProtocolPort, TARGET_GONE } from '../protocol.ts';
import { mayMatchGet } from './needs.ts';

/** The URLs that a page's speculation rules list, and its links if they pick from those. */
const CANDIDATES = `[...document.querySelectorAll('script[type=speculationrules]')].flatMap(({ text }) => [
  ...[...text.matchAll(/"urls"\\s*:\\s*(\\[[^\\]]*\\])/g)].flatMap(([, list]) => JSON.parse(list)),
  ...(/"(where|document)"/.test(text) ? [...document.links].map(({ href }) => href) : []),
].map((url) => URL.parse(url, document.baseURI)?.href))`;

const WAS_PREFETCHED = `(({ deliveryType, activationStart }) => deliveryType === 'navigational-prefetch' || activationStart > 0)(
  performance.getEntriesByType('navigation')[0])`;

/**
 * Neither what speculation rules prefetch nor the visit that uses it can be paused. So a prefetched page that a rule
 * matches is dropped, which Chrome allows only by clearing its cache.
 */
export class Prefetches {
  /** Of the current page. None unless `Network` has seen all of its load. */
  #seen: Set<string> | undefined;
  #pausedUrl: string | undefined;

  constructor(
    private readonly port: ProtocolPort,
    private readonly engine: EngineParts,
  ) {}

  onPagePaused(url: string): void {
    this.#pausedUrl = url;
  }

  /** Drops what the page has prefetched so far, if one of these rules matches any of it. */
  async dropFor(rules: Rule[]): Promise<void> {
    if (this.engine.config.asleep || !rules.some(mayMatchPage)) return;
    const urls =
      this.engine.recorder.isListening && this.#seen ? [...this.#seen] : await this.#evaluate(CANDIDATES);
    const isMatched = (url: unknown): boolean =>
      typeof url === 'string' && this.#rulesFor(url).some((rule) => rules.includes(rule));
    if (Array.isArray(urls) && urls.some(isMatched)) await this.#drop();
  }

  handle({ method, params, sessionId }: ProtocolEvent): void {
    if (sessionId !== undefined) return;
    if (
      method === 'Network.requestWillBeSent' &&
      params.type === 'Prefetch' &&
      isFromBrowser(params.requestId)
    )
      this.#onPrefetch(params.request.url, params.requestId);
    else if (method === 'Page.loadEventFired' && !this.#seen)
      void this.dropFor(this.engine.pipeline.rules.enabled);
    else if (method === 'Page.frameNavigated' && !params.frame.parentId && !sessionId) {
      const url = params.frame.url + (params.frame.urlFragment ?? '');
      if (url !== this.#pausedUrl && params.type === 'Navigation') void this.#reloadIfPrefetched(url);
      this.#pausedUrl = undefined;
      this.#seen = this.engine.recorder.isListening ? new Set() : undefined;
    }
  }

  #onPrefetch(url: string, networkId: string): void {
    const [rule] = this.#rulesFor(url);
    if (!rule) return void this.#seen?.add(url);
    void this.#drop();
    const record = this.engine.recorder.find(networkId);
    if (!record) return;
    const sentence = `Dropped, with Chrome’s cache, so that "${describeRule(rule, this.engine.pipeline.site)}" meets the visit`;
    this.engine.tracerOf(record).addEffect({ type: 'block', decides: false, tag: 'Dropped', sentence });
  }

  /** For a visit that came before the drop did. A reload never uses a prefetch. */
  async #reloadIfPrefetched(url: string): Promise<void> {
    if (this.#rulesFor(url).length > 0 && (await this.#evaluate(WAS_PREFETCHED)) === true)
      await this.port.send('Page.reload').catch(logFailure('reload a prefetched page', TARGET_GONE));
  }

  #rulesFor(url: string): Rule[] {
    if (this.engine.config.asleep) return [];
    return this.engine.pipeline.rules
      .expecting({ url, method: 'GET', type: 'document', headers: [] })
      .filter(mayMatchPage);
  }

  async #drop(): Promise<void> {
    this.#seen?.clear();
    await this.port.send('Network.clearBrowserCache').catch(logFailure('drop prefetched pages', TARGET_GONE));
  }

  async #evaluate(expression: string): Promise<unknown> {
    const answer = await this.port
      .send('Runtime.evaluate', { expression, returnByValue: true, silent: true })
      .catch(logFailure('ask a page about prefetching', TARGET_GONE));
    return answer?.result.value;
  }
}

function mayMatchPage(rule: Rule): boolean {
  return mayMatchGet(rule, ['document']);
}

/** A page's own requests, `<link rel="prefetch">` among them, have ids such as `12.3`, and do pause. */
function isFromBrowser(networkId: string): boolean {
  return !networkId.includes('.');
}
