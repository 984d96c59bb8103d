import { debugLog } from '../../base/debug-log.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Rule } from '../../rules/rule.ts';
import { storeCookie } from '../cdp/cookies.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { ProtocolPort } from '../protocol.ts';
import { GateExchange, withBrowserHeaders } from './gate-exchange.ts';
import type { GateScope } from './gate-handle.ts';
import { needsNetwork } from './needs-network.ts';
import type { RemoteCall } from './remote-call.ts';
import type { SentCall, SentCalls } from './sent-calls.ts';

export interface CallContext {
  port: ProtocolPort;
  engine: EngineParts;
  sentCalls: SentCalls;
}

/** Takes a call from an injected gate through the pipeline, and keeps its row. */
export async function settleCall(
  { port, engine, sentCalls }: CallContext,
  { origin, sessionId, frameId, isSite }: GateScope & { isSite: boolean },
  sent: HttpRequest,
  call: RemoteCall,
): Promise<void> {
  const { pipeline, recorder } = engine;
  const request = withBrowserHeaders(sent, call.options, origin);
  // A worker makes an XHR again as a fetch, which must not meet the rules for that type.
  const asFetch: HttpRequest = { ...request, type: 'fetch' };
  const rulesOfEither = (): Rule[] => [request, asFetch].flatMap((each) => pipeline.rules.matching(each));
  if (rulesOfEither().length === 0) return void call.pass();
  const row = recorder.addGated(request, sessionId, frameId);
  row?.record.onAbandoned(() => call.abandon());
  const tracer = row ? engine.tracerOf(row.record) : pipeline.tracerFor(request);
  const leavesOut = (rule: Rule): boolean => needsNetwork(rule, { ...call.options, request, origin }, isSite);

  let sentCall: SentCall | undefined;
  const onSend = (outgoing: HttpRequest, isKeptBack: boolean): (() => void) => {
    const matching = pipeline.rules.matching(request);
    const met = new Set(
      rulesOfEither()
        .filter((rule) => !leavesOut(rule))
        .map(({ id }) => id),
    );
    const added = sentCalls.add(outgoing, met);
    sentCall = added;
    row?.expect(outgoing, isKeptBack);
    return () => {
      sentCalls.onAnswered(added);
      for (const rule of added.pauses.size > 0 || call.signal.aborted ? [] : matching.filter(leavesOut))
        tracer.warnNotApplied(
          rule,
          'it can act only on the network, and a service worker answered by itself',
          pipeline.site,
        );
    };
  };
  const exchange = new GateExchange(request, call, {
    ...{ origin, tracer, leavesOut, onSend },
    onOutcome: (outcome, isReplaced) => row?.finish(outcome, isReplaced),
    dropCookies: async () => sentCall?.dropCookies?.(),
    setCookie: (line, url) => storeCookie(port, line, url),
  });
  try {
    await pipeline.run(exchange, tracer);
  } catch (error) {
    if (call.signal.aborted) return row?.cancel();
    debugLog.add('apply a fault in a page', error);
    tracer.warn('The fault could not be applied, so the call failed.', () => true);
    await exchange.fail('failed');
  }
}
