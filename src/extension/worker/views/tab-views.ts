import { LOCAL_NETWORK_ADVICE } from '../../../network/cdp/local-network.ts';
import { phaseOf } from '../../../rules/action.ts';
import { describeConditions } from '../../../rules/conditions.ts';
import { actionTag, describeRule } from '../../../rules/describe.ts';
import { operationsOf } from '../../../rules/endpoints/operations.ts';
import { describeRisk } from '../../../rules/risk.ts';
import type { Rule } from '../../../rules/rule.ts';
import type { HeldView, RuleView, RunView, TabStatus } from '../../messages.ts';
import type { Tab } from '../tab/tab.ts';

export function statusOf(tab: Tab, hasSharedWorker: boolean): TabStatus {
  const { armedSite, conditions, keepsLog } = tab.state.choices;
  const { connection } = tab.engine;
  const [recording, replaying] = [tab.recorder.session, tab.replayer.current];
  return {
    site: tab.state.location.site,
    armedSite,
    isOn: tab.isOn,
    isApplying: tab.isApplying,
    debugger: tab.state.debuggingCanceled ? { is: 'canceled' } : tab.debugger.state,
    conditions,
    conditionWords: describeConditions(conditions),
    keepsLog,
    reachesServiceWorker: connection?.targets.hasServiceWorker ?? false,
    gateCameLate: connection?.gates.cameLate ?? false,
    localNetworkAdvice: connection?.localNetwork.isRefused ? LOCAL_NETWORK_ADVICE : undefined,
    hasSharedWorker,
    notice: tab.notice,
    run: viewOfRun(tab),
    returnsAfterReload: tab.player.returnsAfterReload,
    question: tab.questions.current,
    recording: recording && { id: recording.id },
    replay: replaying && {
      name: replaying.session.name,
      answered: replaying.replay.answered,
      misses: [...replaying.replay.misses],
    },
  };
}

function viewOfRun({ player: { current } }: Tab): RunView | undefined {
  if (!current) return undefined;
  const { key, run, busy, failure, site, captures } = current;
  return {
    ...{ key, busy, failure },
    steps: run.scenario.steps.map(({ name }) => name),
    done: run.done,
    name: run.scenario.name,
    faults: run.overlay.describe(site),
    warnings: busy ? [] : run.warnings.list(),
    captures: captures.map(({ name, format }) => ({ name, format })),
  };
}

export function viewOfRule(tab: Tab, rule: Rule, site: string): RuleView {
  return {
    rule,
    sentence: describeRule(rule, site),
    tag: actionTag(rule.action),
    phase: phaseOf(rule.action),
    caution: cautionFor(tab, rule, site),
  };
}

export function heldViews(tab: Tab): HeldView[] {
  return tab.engine.pipeline.held.list().map(({ id, stage, request, answer, since, rowId }) => ({
    ...{ id, stage, since, rowId },
    method: request.method,
    url: request.url,
    operations: operationsOf(request)?.names,
    status: answer?.head.status,
  }));
}

function cautionFor(tab: Tab, rule: Rule, site: string): string | undefined {
  if (!rule.enabled) {
    const risk = describeRisk(rule, site);
    return risk && `Check before switching on: ${risk}.`;
  }
  if (tab.state.choices.armedSite !== site || tab.engine.config.blockedByHost.has(rule.id)) return undefined;
  if (tab.debugger.state.is === 'refused') return 'Not applied: it needs the debugger.';
  const forSockets =
    rule.match.types?.includes('websocket') || /^wss?:/.test(String(rule.match.origin ?? rule.match.url));
  return forSockets && tab.debugger.state.is === 'attached'
    ? 'A WebSocket can only be blocked, by one URL condition and with no schedule.'
    : undefined;
}
