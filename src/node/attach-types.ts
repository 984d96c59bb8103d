import type { MessageValue, RequestData, ResponseData } from '../network/traffic.ts';
import type { ActionInput } from '../rules/action.ts';
import type { MatchInput } from '../rules/match-schema.ts';
import type { NetworkError } from '../rules/network-errors.ts';
import type { Stage } from '../rules/phases.ts';
import type { RuleInput } from '../rules/rule.ts';
import type { CommandData } from '../scenario/scenario.ts';

export interface AttachOptions {
  /** False leaves requests that no rule matches at nearly full speed, and gives up waits and `traffic()`. */
  traffic?: boolean;
  /** True puts every connection through the gate from its start, so that a later rule or `send` reaches it. */
  messages?: boolean;
  /** True also covers each page that opens later in the same browser context, from its first request. */
  popups?: boolean;
}

export interface WaitOptions {
  /** In milliseconds; 5,000 by default, or in Playwright Test as long as the test has. 0 and `Infinity` mean no limit. */
  timeout?: number;
}

export interface HeldOptions extends WaitOptions {
  /** Which of the held requests that fit, from 1, in the order in which the page sent them. Released ones count too. */
  occurrence?: number;
}

export interface HeldRequest extends RequestData {
  /** The id of the rule that holds it. */
  rule: string;
  stage: Stage;
  /** Present if it is a message of this request's connection that is held. */
  message?: MessageValue;
  /** The server's answer, if it is the response that is held. */
  response(): Promise<ResponseData | undefined>;
  /** Lets it go on, with an action that decides the outcome if one is given. False if it was no longer held. */
  release(outcome?: ActionInput): boolean;
  fail(error?: NetworkError): boolean;
  /** As `release`, but resolves only when the page has the answer. False too if the page gives it up before that. */
  deliver(outcome?: ActionInput, options?: WaitOptions): Promise<boolean>;
}

export interface TrafficEntry {
  request: RequestData;
  response?: ResponseData;
  error?: string;
  /** What rules did to it, as sentences. */
  faults: string[];
  /** Why a fault did not act on it, or not in full. */
  warnings: string[];
}

/** A match, an expression for the URL, or a path with a method before it if wanted: `PUT /api/todos/:id`. */
export type Target = string | RegExp | MatchInput;

/** All of a rule but its match and its action. */
export type RuleOptions = Omit<RuleInput, 'match' | 'action'>;

/** A rule, or what the builder's `hold`, `block`, `sabotage` or `arm` gives. */
export type RuleToArm = (Omit<RuleInput, 'match'> & { match: Target }) | CommandData;
