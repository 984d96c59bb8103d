import { InputError } from '../base/errors.ts';
import type { Rule } from '../rules/rule.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { Session } from '../session/session.ts';
import { toScenario } from '../session/to-scenario.ts';
import { openPath } from './files.ts';

export interface ScenarioSource {
  scenario: Scenario;
  /** The session that it was drawn from, if any. */
  session?: Session;
  actionTimes?: number[];
  /** What the file has and the scenario does not play. */
  omissions?: string[];
}

export async function readScenario(file: string): Promise<ScenarioSource> {
  const opened = await openPath(file);
  if (opened.kind === 'rules')
    throw new InputError(`${file}: these are rules, not a scenario. Pass them with --rules`);
  return opened.kind === 'session' ? { ...toScenario(opened.session), session: opened.session } : opened;
}

export async function readSession(file: string): Promise<Session> {
  const opened = await openPath(file);
  if (opened.kind !== 'session')
    throw new InputError(`${file}: --replay takes a session or a HAR, and this is a ${opened.kind} file`);
  return opened.session;
}

export async function readRules(file: string): Promise<Rule[]> {
  const opened = await openPath(file);
  if (opened.kind !== 'rules')
    throw new InputError(`${file}: --rules takes a rules file, and this is a ${opened.kind}`);
  return opened.rules;
}
