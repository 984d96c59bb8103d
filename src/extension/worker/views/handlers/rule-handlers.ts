import { parse } from '../../../../base/parse.ts';
import type { Engine } from '../../../../network/engine.ts';
import { isCall, isCallRule } from '../../../../rules/calls.ts';
import { coversMatch } from '../../../../rules/endpoints/endpoint.ts';
import { API_TYPES } from '../../../../rules/http.ts';
import { type ListEdit, merge, promote } from '../../../../rules/list-edit.ts';
import { type Match, MatchSchema } from '../../../../rules/match-schema.ts';
import { Matcher } from '../../../../rules/matcher.ts';
import { describeRisk } from '../../../../rules/risk.ts';
import type { Rule } from '../../../../rules/rule.ts';
import type { Edited } from '../../../messages.ts';
import type { Tab } from '../../tab/tab.ts';
import { viewOfRule } from '../tab-views.ts';
import type { Handlers } from './handlers.ts';

export const ruleHandlers: Handlers<
  'addRule' | 'faultEndpoint' | 'importRules' | 'editRules' | 'resetCounter' | 'countMatches'
> = {
  addRule: (tab, { site, rule }) => addRule(tab, site, rule),
  faultEndpoint: (tab, { site, rule }) =>
    addRule(tab, site, { ...rule, match: apartFromPages(rule.match, tab.engine) }, coversMatch),

  importRules(tab, { site, rules: incoming }) {
    const screened = incoming.map((rule) => (describeRisk(rule, site) ? { ...rule, enabled: false } : rule));
    return editRules(
      tab,
      site,
      (rules) => merge(rules, screened),
      screened.some(({ enabled }) => enabled) || undefined,
    );
  },

  editRules(tab, { site, armed, ...edit }) {
    const wereOn = new Set(tab.siteRules.of(site).flatMap(({ id, enabled }) => (enabled ? [id] : [])));
    const switchesOn = edit.put?.some(({ rule }) => rule.enabled && !wereOn.has(rule.id));
    return editRules(tab, site, () => edit, armed ?? (switchesOn || undefined));
  },

  resetCounter: (tab, { ruleId }) => resetCounter(tab.engine, ruleId),

  countMatches(tab, { match }) {
    const matcher = new Matcher(match);
    const records = [...tab.engine.log.all()];
    return {
      matching: records.filter(
        (record) =>
          (!match.message || record.isConnection) &&
          isCall(record.request) === isCallRule({ match }) &&
          matcher.matches(record.request),
      ).length,
      listed: records.length,
    };
  },
};

function addRule(tab: Tab, site: string, rule: Rule, covers?: typeof coversMatch): Promise<Edited> {
  const plan = (rules: readonly Rule[]): ListEdit => {
    const edit = promote(rules, rule, covers);
    // Choosing "next call only" again must fire again. Once the rule is live, it may have fired already.
    resetCounter(tab.engine, edit.put?.[0]?.rule.id ?? rule.id);
    return edit;
  };
  return editRules(tab, site, plan, true);
}

/** Routers such as Turbo and Inertia fetch a page's own URL, and a fault on that call must leave the page to load. */
function apartFromPages(match: Match, { log }: Engine): Match {
  if (match.types || match.message || !match.methods?.includes('GET')) return match;
  const matcher = new Matcher(match);
  const hitsPage = [...log.all()].some(
    ({ request }) => request.type === 'document' && matcher.matches(request),
  );
  return hitsPage ? parse(MatchSchema, { ...match, types: API_TYPES }) : match;
}

async function editRules(
  tab: Tab,
  site: string,
  plan: (rules: readonly Rule[]) => ListEdit,
  armed?: boolean,
): Promise<Edited> {
  const wasArmed = tab.state.choices.armedSite === site;
  const { edit, undo } = await tab.siteRules.edit(site, plan);
  const disarms = armed === false && wasArmed;
  await tab.choose(armed ? { armedSite: site } : disarms ? { armedSite: undefined } : {});
  return {
    rules: (edit.put ?? []).map(({ rule }) => viewOfRule(tab, rule, site)),
    undo: { site, ...undo, armed: wasArmed },
  };
}

function resetCounter({ pipeline }: Engine, ruleId: string): void {
  pipeline.rules.setCounter(ruleId, { seen: 0, hits: 0 });
  pipeline.counted.emit();
}
