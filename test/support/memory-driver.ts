import { encodeText } from '../../src/base/bytes.ts';
import { Emitter } from '../../src/base/emitter.ts';
import { Pipeline } from '../../src/network/pipeline.ts';
import { addScopedHeaders } from '../../src/network/scoped-headers.ts';
import { headerValue, toHeaders } from '../../src/rules/headers.ts';
import { AppLink } from '../../src/scenario/bridge/app-link.ts';
import { answerTodos, MemoryExchange } from './memory-exchange.ts';
import { request } from './rules.ts';

const serve = ({ url, method, body = '', headers }) =>
  url.endsWith('/echo')
    ? { status: 200, headers: {}, text: `${method} ${body} ${headerValue(headers, 'x-run')}` }
    : answerTodos();

/** A host with no browser, for the runner's own logic. Its page is a copy of `test/apps/lab.ts` with no DOM. */
export class MemoryDriver {
  baseUrl = 'https://app.example/';
  pipeline = new Pipeline();
  traffic = { events: new Emitter(), messages: new Emitter(), busy: () => [], whenDelivered: async () => {} };
  app = new AppLink((message) => void this.#answer(message));
  /** Each page load and request, in order. */
  history = [];
  overlay;
  #output = 'Ready';
  #components = new Map();

  constructor() {
    this.#load();
  }

  async setOverlay(overlay) {
    this.overlay = overlay;
    this.pipeline.setRules(overlay?.rules ?? []);
  }

  async flush() {}

  urlOf() {
    return this.baseUrl;
  }

  reload() {
    return this.navigate({ url: this.baseUrl });
  }

  async navigate({ url }) {
    this.history.push(`load ${url} under ${this.pipeline.rules.enabled.length} rules`);
    this.#load();
  }

  async readElement() {
    return this.#output;
  }

  #load() {
    this.app.disconnect();
    this.#say({ kind: 'hello' });
    this.#say({ kind: 'publish' });
    this.#register('Lab', {
      fetch: (url, init) => this.#fetch(url, init),
      emit: (...signal) => this.#emit(...signal),
      echo: (value) => value,
      mountLater: (id) => void setTimeout(() => this.#register('Row', { id: () => id }, { id })),
      crash() {
        throw new Error('out of order');
      },
    });
    this.#emit('started');
  }

  async #fetch(url, init) {
    const exchange = new MemoryExchange(request(url, init), serve);
    const call = { request: exchange.request };
    this.traffic.events.emit({ kind: 'request', ...call });
    await this.pipeline.run(
      exchange,
      undefined,
      addScopedHeaders(exchange.request, [this.overlay?.apiHeaders ?? []].flat()),
    );
    const { error, status, headers, text } = exchange.outcome;
    this.history.push(`${url} ${error ?? status}`);
    const read = async () => ({ bytes: encodeText(text) });
    this.traffic.events.emit(
      error
        ? { kind: 'failure', ...call, error }
        : { kind: 'response', ...call, head: { status, headers: toHeaders(headers) }, read },
    );
    const outcome = error ? { error: 'TypeError' } : { status, text };
    this.#emit('fetched', { url }, outcome);
    return outcome;
  }

  async #answer({ kind, serial, id, method, args }) {
    this.#say({ kind: 'accepted', serial });
    try {
      const result =
        kind === 'reset' ? { 'X-Run': 'private' } : await this.#components.get(id)[method](...args);
      this.#say({ kind: 'reply', serial, result });
    } catch (error) {
      this.#say({ kind: 'reply', serial, error: error.message });
    }
  }

  #register(name, methods, where) {
    const id = String(this.#components.size);
    this.#components.set(id, methods);
    this.#say({ kind: 'register', id, name, where, methods: Object.keys(methods) });
  }

  #emit(name, selector, payload) {
    this.#say({ kind: 'signal', component: 'Lab', name, selector, payload });
  }

  #say(message) {
    this.app.receive(JSON.stringify(message));
  }
}
