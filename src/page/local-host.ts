import { debugLog } from '../base/debug-log.ts';
import { Emitter } from '../base/emitter.ts';
import { sleep } from '../base/timers.ts';
import { GateExchange, type Outcome, withBrowserHeaders } from '../network/gate/gate-exchange.ts';
import type { Held } from '../network/held-requests.ts';
import { waitWhile } from '../network/idle.ts';
import type { Tracer } from '../network/phases/tracer.ts';
import { Pipeline } from '../network/pipeline.ts';
import { type ScopedHeaders, scopedHeadersFor } from '../network/scoped-headers.ts';
import type { Traffic, TrafficEvent } from '../network/traffic.ts';
import { type Action, phaseOf } from '../rules/action.ts';
import { defaultCookiePath, type HttpRequest } from '../rules/http.ts';
import { DECIDING_PHASES } from '../rules/phases.ts';
import { suppliedBy } from '../rules/risk.ts';
import { LocalConnections } from './connections/local-connections.ts';
import { LocalFunctions } from './functions/local-functions.ts';
import { Gate, type GateHost } from './gate.ts';
import type { PageCall } from './page-call.ts';

/** For the app to read an answer and draw it. */
const FRAME_MS = 20;

/** A gate's host that runs the pipeline in the page itself, as a link does. */
export class LocalHost implements GateHost, Traffic {
  readonly pipeline = new Pipeline();
  readonly events = new Emitter<TrafficEvent>();
  readonly connections = new LocalConnections(this.pipeline);
  readonly messages = this.connections.messages;
  headers: ScopedHeaders[] = [];
  /** Whether a wait may want a response's body, which has to be copied before the app has it. */
  keepsBodies = false;
  readonly #functions = new LocalFunctions(this.pipeline, this.events);
  readonly #open = new Map<PageCall, HttpRequest>();

  constructor() {
    new Gate(this);
  }

  busy(): HttpRequest[] {
    const held = new Set(this.pipeline.held.list().map(({ request }) => request));
    return [...this.#open.values(), ...this.#functions.open].filter((request) => !held.has(request));
  }

  async whenDelivered({ request }: Held, signal: AbortSignal): Promise<void> {
    await waitWhile(() => this.busy().includes(request), signal);
    await sleep(FRAME_MS, signal);
  }

  /** All of them, since a scenario can wait for any. */
  wants(): boolean {
    return true;
  }

  take(call: PageCall): void {
    call.addHeaders(scopedHeadersFor(call.request, this.headers));
    call.keepsBody = this.keepsBodies;
    const reading = call.withBody();
    // A call that no rule can want is made before this returns, as it would be with no gate.
    const passing = this.#hasToStop(call) ? undefined : call.pass();
    this.#open.set(call, call.request);
    void reading
      .then((request) =>
        this.#settle(call, withBrowserHeaders(request, call.options, location.origin), passing),
      )
      .catch((error: unknown) => {
        if (!call.signal.aborted) debugLog.add('apply a fault in the page', error);
        call.deliver({ kind: 'error' });
      })
      .finally(() => this.#open.delete(call));
  }

  #hasToStop(call: PageCall): boolean {
    const { rules } = this.pipeline;
    const request = withBrowserHeaders(call.request, call.options, location.origin);
    const candidates = call.hasUnreadBody ? rules.expecting(request) : rules.matching(request);
    if (call.canWait) return candidates.length > 0;
    return !call.isSynchronous && candidates.some(({ action }) => DECIDING_PHASES.includes(phaseOf(action)));
  }

  async #settle(call: PageCall, request: HttpRequest, passing?: ReturnType<PageCall['pass']>): Promise<void> {
    const { pipeline, events } = this;
    const tracer = pipeline.tracerFor(request);
    const history = { request, trace: tracer.trace, endedAt: undefined as number | undefined };
    const onOutcome = (outcome: Outcome): void => {
      history.endedAt = Date.now();
      if (!passing) this.#warnOfKeptHeaders(request, tracer);
      if (call.redirectedTo)
        this.#warnOfMisses({ ...request, url: call.redirectedTo }, tracer, 'a hop of a redirect');
      if ('error' in outcome) return events.emit({ kind: 'failure', request, error: outcome.error });
      const { head, body } = outcome;
      events.emit({
        kind: 'response',
        request,
        head,
        read: async () => (body ? { bytes: body } : call.read()),
      });
    };
    this.#open.set(call, request);
    events.emit({ kind: 'request', request, history });
    if (!passing)
      return pipeline.run(
        new GateExchange(request, call, { origin: location.origin, tracer, onOutcome, setCookie }),
        tracer,
      );
    if (call.isSynchronous) this.#warnOfMisses(request, tracer, 'a synchronous XMLHttpRequest');
    const { head } = await passing;
    onOutcome(head ? { head } : { error: 'failed' });
  }

  #warnOfKeptHeaders(request: HttpRequest, tracer: Tracer): void {
    const fired = new Set(tracer.trace.effects.map(({ ruleId }) => ruleId));
    if (
      this.pipeline.rules
        .matching(request)
        .some(({ id, action }) => fired.has(id) && removesBrowsersHeader(action))
    )
      tracer.warn('A page may not remove Cookie or Referer, so the request kept them.');
  }

  #warnOfMisses(request: HttpRequest, tracer: Tracer, what: string): void {
    const { rules } = this.pipeline;
    for (const rule of rules.matching(request)) {
      if (rules.isSpent(rule) || tracer.hasMet(rule.id)) continue;
      tracer.warnNotApplied(rule, `a link cannot stop ${what}`);
    }
  }
}

function removesBrowsersHeader(action: Action): boolean {
  const headers = Object.entries(suppliedBy(action).request?.headers ?? {});
  return headers.some(([name, value]) => value === null && /^(cookie|referer)$/i.test(name));
}

/** Script can set only its own host's cookies, and none that is `HttpOnly`. */
async function setCookie(line: string, url: string): Promise<boolean> {
  const { hostname, pathname } = new URL(url);
  if (hostname !== location.hostname || /;\s*httponly/i.test(line)) return false;
  // biome-ignore lint/suspicious/noDocumentCookie: it takes the header as it is, which the Cookie Store does not
  document.cookie = /;\s*path=/i.test(line) ? line : `${line}; Path=${defaultCookiePath(pathname)}`;
  return true;
}
