import type { HttpRequestEventMap } from '@mswjs/interceptors';
import { FetchInterceptor } from '@mswjs/interceptors/fetch';
import { XMLHttpRequestInterceptor } from '@mswjs/interceptors/XMLHttpRequest';
import { Emitter } from '../base/emitter.ts';
import { Pipeline } from '../network/pipeline.ts';
import { addScopedHeaders, type ScopedHeaders } from '../network/scoped-headers.ts';
import type { Traffic, TrafficEvent } from '../network/traffic.ts';
import type { HttpRequest } from '../rules/http.ts';
import { PageExchange, toHeaderList } from './page-exchange.ts';

/** Takes the page's `fetch` and `XMLHttpRequest` calls through the same pipeline as the extension does. */
export class Gate implements Traffic {
  readonly pipeline = new Pipeline();
  readonly events = new Emitter<TrafficEvent>();
  headers: ScopedHeaders[] = [];
  readonly #open = new Set<HttpRequest>();
  readonly #realFetch = fetch.bind(window);

  constructor() {
    for (const [type, interceptor] of [
      ['fetch', new FetchInterceptor()],
      ['xhr', new XMLHttpRequestInterceptor()],
    ] as const) {
      interceptor.on('request', (call) => this.#admit(call, type));
      interceptor.apply();
    }
  }

  busy(): HttpRequest[] {
    const held = new Set(this.pipeline.held.list().map(({ request }) => request));
    return [...this.#open].filter((request) => !held.has(request));
  }

  async #admit(
    { request: original, controller }: HttpRequestEventMap['request'][0],
    type: 'fetch' | 'xhr',
  ): Promise<void> {
    const { url, method, headers } = original;
    if (!url.startsWith('http')) return;
    const request: HttpRequest = { url, method, type, headers: toHeaderList(headers) };
    this.#open.add(request);
    try {
      if (original.body) request.body = await original.clone().text();
      this.events.emit({ kind: 'request', request });
      const report = (event: TrafficEvent): void => this.events.emit(event);
      const exchange = new PageExchange(request, {
        original,
        controller,
        report,
        realFetch: this.#realFetch,
      });
      await this.pipeline.run(exchange, {}, addScopedHeaders(request, this.headers));
    } catch (error) {
      if (!original.signal.aborted) controller.errorWith(error);
    } finally {
      this.#open.delete(request);
    }
  }
}
