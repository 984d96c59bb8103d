import { type Action, phaseOf } from '../rules/action.ts';
import { actionTag, describeRule } from '../rules/describe.ts';
import type { HttpRequest, ResponseHead } from '../rules/http.ts';
import { DECIDING_PHASES } from '../rules/phases.ts';
import type { Rule } from '../rules/rule.ts';

/** Something that Faultline did to a request. One without a rule was done by hand. */
export interface Effect {
  ruleId?: string;
  type: Action['type'];
  /** It decided the outcome in the server's place. */
  decides: boolean;
  tag: string;
  sentence: string;
}

export interface ResponseSnapshot extends ResponseHead {
  body?: Uint8Array;
}

/** The proof of what happened to one paused request. */
export interface Trace {
  effects: Effect[];
  /** By rule id, why a rule that matched did not fire. */
  passed: Record<string, string>;
  warnings: string[];
  /** What went to the server, if it differs from what the page sent. */
  sent?: HttpRequest;
  /** What the server answered, if the page got something else. */
  received?: ResponseSnapshot;
  delivered?: ResponseSnapshot;
}

/** What is known of a request's way, on any host. */
export interface RequestHistory {
  isFromDevTools?: boolean;
  readonly request: HttpRequest;
  readonly trace?: Trace;
  readonly source?: ResponseSource;
  /** Whether it was stopped on the network, or by the page's gate. */
  readonly paused?: boolean;
  readonly gated?: boolean;
  readonly endedAt?: number;
}

export type ResponseSource = 'memory cache' | 'disk cache' | 'prefetch cache' | 'service worker';

export function emptyTrace(): Trace {
  return { effects: [], passed: {}, warnings: [] };
}

export function effectOf(action: Action, sentence: string): Effect {
  return {
    type: action.type,
    decides: DECIDING_PHASES.includes(phaseOf(action)),
    tag: actionTag(action),
    sentence,
  };
}

export function effectOfRule(rule: Rule, site: string | undefined): Effect {
  return { ruleId: rule.id, ...effectOf(rule.action, describeRule(rule, site)) };
}

/** It names the cookie, and leaves out its value. */
export function cookieRefusal(setCookie: string): string {
  return `The browser refused the cookie "${setCookie.split('=')[0]}".`;
}
