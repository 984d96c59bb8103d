import { InputError } from '../../../../base/errors.ts';
import type { Engine } from '../../../../network/engine.ts';
import { explainPass, reachLimit, uploadLimit } from '../../../../network/log/explain.ts';
import { detailsOf, readResponseBody, toPortableBody } from '../../../../network/log/request-details.ts';
import type { RequestRecord } from '../../../../network/log/request-record.ts';
import { describeRule } from '../../../../rules/describe.ts';
import { toHeaders } from '../../../../rules/headers.ts';
import type { Handlers } from './handlers.ts';

const EXPLAINED_RULES = 50;

export const logHandlers: Handlers<
  | 'clearLog'
  | 'clearEndpoints'
  | 'keepLog'
  | 'details'
  | 'responseBody'
  | 'explain'
  | 'resend'
  | 'observe'
  | 'observeEarlier'
> = {
  clearLog({ engine, bridge, devToolsRequests }) {
    engine.log.clear();
    devToolsRequests.onCleared();
    bridge.signals.clear();
  },
  clearEndpoints: ({ endpoints }) => endpoints.clear(),
  keepLog: (tab, { keep }) => tab.choose({ keepsLog: keep }),
  details({ engine }, { id }) {
    const record = requireRecord(engine, id);
    return detailsOf(record, engine.connection?.port, engine.log.get(record.preflightId ?? 0));
  },
  async responseBody({ engine }, { id }) {
    const record = requireRecord(engine, id);
    const reading = await readResponseBody(record, engine.connection?.port);
    return toPortableBody(
      reading,
      (record.trace?.delivered ?? record.response)?.headers,
      record.request.type,
    );
  },

  explain(tab, { id }) {
    const record = requireRecord(tab.engine, id);
    const { site } = tab.state.location;
    const passes = tab.siteRules
      .of(site)
      .map((rule) => ({
        ruleId: rule.id,
        sentence: describeRule(rule, site),
        reasons: explainPass(rule, record),
      }))
      .filter(({ reasons }) => reasons.length > 0)
      // The nearest misses are the ones that somebody is puzzled by.
      .sort((one, other) => one.reasons.length - other.reasons.length);
    return {
      limit: reachLimit(record),
      note: uploadLimit(record),
      passes: passes.slice(0, EXPLAINED_RULES),
      more: Math.max(0, passes.length - EXPLAINED_RULES),
    };
  },

  async resend({ engine: { connection } }, { asNavigation = false, headers, body, ...request }) {
    if (!connection) throw new InputError('Resending needs the debugger, which is not attached');
    await connection.resend(
      { ...request, headers: toHeaders(headers), body: body || undefined },
      asNavigation,
    );
  },

  observe({ devToolsRequests }, { id, observed }) {
    if (id === undefined) devToolsRequests.add(observed);
    else devToolsRequests.update(id, observed);
  },
  observeEarlier: ({ devToolsRequests }, { requests }) => devToolsRequests.addEarlier(requests),
};

export function requireRecord(engine: Engine, id: number): RequestRecord {
  const record = engine.log.get(id);
  if (!record) throw new InputError('That request is no longer in the list');
  return record;
}
