import { LOCAL_NETWORK_ADVICE } from '../../../network/cdp/local-network.ts';
import { type Held, isInSameLine } from '../../../network/held-requests.ts';
import { HANDSHAKE_LIMIT } from '../../../network/log/explain.ts';
import { previewOf } from '../../../network/messages/message-rows.ts';
import { phaseOf } from '../../../rules/action.ts';
import { describeConditions } from '../../../rules/conditions.ts';
import { actionTag, describeRule, messageActionTag } from '../../../rules/describe.ts';
import { operationsOf } from '../../../rules/endpoints/operations.ts';
import { actsOnHandshakes, isMessageRule, namesSockets } from '../../../rules/messages/rule-scope.ts';
import { describeRisk } from '../../../rules/risk.ts';
import type { Rule } from '../../../rules/rule.ts';
import { gapsOf } from '../../../session/session.ts';
import type { HeldView, ReplayView, RuleView, RunView, TabStatus } from '../../messages.ts';
import type { Replaying } from '../activities/tab-replayer.ts';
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
    unreachedIds: connection?.messages.unreached.list().map(({ id }) => id) ?? [],
    notice: tab.notice,
    run: viewOfRun(tab),
    returnsAfterReload: tab.player.returnsAfterReload,
    question: tab.questions.current,
    isIncognito: tab.isIncognito,
    recording: recording && { id: recording.id, gaps: tab.recorder.gaps },
    replay: replaying && !tab.replayer.isOpening ? viewOfReplay(replaying) : undefined,
  };
}

function viewOfReplay({ session, replay: { findings } }: Replaying): ReplayView {
  const { answered, misses, loose } = findings;
  return { name: session.name, answered, misses: [...misses], loose: [...loose], gaps: gapsOf(session) };
}

function viewOfRun({ player: { current } }: Tab): RunView | undefined {
  if (!current) return undefined;
  const { key, run, busy, failure, undoneBy, site, captures } = current;
  return {
    ...{ key, busy, failure, undoneBy },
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
    tag: (rule.match.message ? messageActionTag : actionTag)(rule.action),
    phase: phaseOf(rule.action),
    caution: cautionFor(tab, rule, site),
  };
}

/** A connection's held messages are one entry, since only the next of them can be let through. */
export function heldViews(tab: Tab): HeldView[] {
  const lines: { next: Held; count: number }[] = [];
  const linesOfMessages: typeof lines = [];
  for (const held of tab.engine.pipeline.held.list()) {
    const line = held.message && linesOfMessages.find(({ next }) => isInSameLine(next, held));
    if (line) line.count++;
    else {
      lines.push({ next: held, count: 1 });
      if (held.message) linesOfMessages.push(...lines.slice(-1));
    }
  }
  return lines.map(({ next: { id, stage, request, answer, message, since, rowId }, count }) => ({
    ...{ id, stage, since, rowId },
    method: request.method,
    url: request.url,
    operations: operationsOf(request)?.names,
    status: answer?.head.status,
    message: message && {
      direction: message.direction,
      event: message.event,
      preview: previewOf(message.data),
      count,
    },
  }));
}

function cautionFor(tab: Tab, rule: Rule, site: string): string | undefined {
  if (!rule.enabled) {
    const risk = describeRisk(rule, site);
    return risk && `Check before switching on: ${risk}.`;
  }
  if (tab.state.choices.armedSite !== site || tab.engine.config.blockedByHost.has(rule.id)) return undefined;
  if (tab.debugger.state.is === 'refused') return 'Not applied: it needs the debugger.';
  const forSockets = namesSockets(rule.match) || /^wss?:/.test(String(rule.match.origin ?? rule.match.url));
  const isLeftOut = forSockets && !isMessageRule(rule) && !actsOnHandshakes(rule);
  return isLeftOut ? `Not applied to sockets: ${HANDSHAKE_LIMIT}.` : undefined;
}
