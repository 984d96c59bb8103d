import browser from 'webextension-polyfill';
import { debugLog } from '../../../base/debug-log.ts';
import type { Engine } from '../../../network/engine.ts';
import type { DebuggerState } from '../../messages.ts';
import { isAsleep, type TabState } from '../tab/tab-state.ts';

/** Lines for a bug report. They have states, kinds and counts, and no URL, header, body or other value of the user's. */
export function diagnosticsOf(state: TabState, engine: Engine, debuggerState: DebuggerState): string[] {
  const { activity, choices } = state;
  const { pipeline, config, connection, log } = engine;
  const conditions = Object.entries(config.conditions).flatMap(([name, value]) => (value ? name : []));
  const doing = [activity.owner, activity.recording && 'recording', activity.replay && 'replaying'];
  return [
    `Faultline ${browser.runtime.getManifest().version}`,
    navigator.userAgent,
    `Tab: ${choices.armedSite ? 'armed' : 'not armed'}${isAsleep(state) ? ' for another site' : ''}`,
    `Driven by: ${doing.filter(Boolean).join(', ')}`,
    `Debugger: ${state.debuggingCanceled ? 'canceled' : debuggerState.is}`,
    `Frames and workers: ${countKinds(connection?.targets.attachments().map(({ params }) => params.targetInfo.type))}`,
    `Rules on: ${countKinds(pipeline.rules.enabled.map(({ action }) => action.type))}`,
    `Rules in declarativeNetRequest: ${config.blockedByHost.size}`,
    `Conditions: ${conditions.join(', ') || 'none'}`,
    `Requests: ${[...log.all()].length} listed, ${pipeline.held.list().length} held`,
    '',
    'Debug log of the worker:',
    ...debugLog.lines,
  ];
}

function countKinds(kinds: string[] = []): string {
  const counts = [...new Set(kinds)].map((kind) => `${kinds.filter((each) => each === kind).length} ${kind}`);
  return counts.join(', ') || 'none';
}
