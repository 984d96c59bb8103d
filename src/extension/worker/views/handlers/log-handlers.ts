import { InputError } from '../../../../base/errors.ts';
import type { Engine } from '../../../../network/engine.ts';
import { explainPass, reachLimit, uploadLimit } from '../../../../network/log/explain.ts';
import { detailsOf, readResponseBody, toPortableBody } from '../../../../network/log/request-details.ts';
import type { RequestRecord } from '../../../../network/log/request-record.ts';
import { restoreBody } from '../../../../network/log/restore-body.ts';
import { describeRule } from '../../../../rules/describe.ts';
import { toHeaders } from '../../../../rules/headers.ts';
import type { Handlers } from './handlers.ts';

const EXPLAINED_RULES = 50;

export const logHandlers: Handlers<
  'clearLog' | 'keepLog' | 'details' | 'responseBody' | 'explain' | 'resend' | 'observe'
> = {
  clearLog({ engine, bridge }) {
    engine.log.clear();
    bridge.signals.clear();
  },
  keepLog: (tab, { keep }) => tab.choose({ keepsLog: keep }),
  details: (tab, { id }) => detailsOf(requireRecord(tab.engine, id), tab.engine.connection?.port),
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

  observe({ engine }, { request, response, body, error, size, startedAt, endedAt }) {
    const record = engine.log.add(request, startedAt);
    Object.assign(record, {
      response,
      size,
      responseBody: body && response && restoreBody(body.data, body.base64, response),
    });
    record.end(endedAt, error);
    engine.log.accountForBodies(record);
    engine.creditHostBlock(record);
    engine.log.touch(record);
  },
};

function requireRecord(engine: Engine, id: number): RequestRecord {
  const record = engine.log.get(id);
  if (!record) throw new InputError('That request is no longer in the list');
  return record;
}
