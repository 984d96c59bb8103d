export { InputError } from '../base/errors.ts';
export { toJsonText } from '../base/program-values.ts';
export type { MessageValue, RequestData, ResponseData } from '../network/traffic.ts';
export type { ActionInput as Action } from '../rules/action.ts';
export type { Conditions } from '../rules/conditions.ts';
export type { MatchInput as Match } from '../rules/match-schema.ts';
export type { RuleInput as Rule } from '../rules/rule.ts';
export type { Capture } from '../scenario/driver.ts';
export type { Scenario } from '../scenario/scenario.ts';
export { ScenarioError } from '../scenario/scenario-error.ts';
export type { SweepResult, Verdict } from '../sweep/judge/results.ts';
export type { SweepFault } from '../sweep/plan/faults.ts';
export {
  type AttachOptions,
  attach,
  type Faultline,
  type HeldRequest,
  type TrafficEntry,
  type WaitOptions,
} from './attach.ts';
export { type PlayOptions, play, publishedScenarios } from './play.ts';
export { type SweepOptions, sweep } from './sweep.ts';
export type { SweepFinding, SweepOutcome, SweptEndpoint } from './sweep-output.ts';
