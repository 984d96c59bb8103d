import { type Action, messageStepOf, phaseOf } from '../rules/action.ts';
import { actionTag, describeMessageAction, describeRule, messageActionTag } from '../rules/describe.ts';
import type { HttpRequest, ResponseHead } from '../rules/http.ts';
import { isEnding } from '../rules/messages/message-step.ts';
import { DECIDING_PHASES } from '../rules/phases.ts';
import type { Rule } from '../rules/rule.ts';

/** Something that Faultline did to a request. One without a rule was done by hand. */
export interface Effect {
  ruleId?: string;
  type: Action['type'];
  /** It decided the outcome in the server's place. */
  decides: boolean;
  /** It acted on the messages of a connection, whose own request went as it would have. */
  isOnMessage?: boolean;
  /** It answered with a head, and hands the page the messages one by one. */
  isFed?: boolean;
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
  readonly response?: ResponseHead;
  /** Whether it is a socket or a stream, a dev server's, and one whose messages a gate can or once could stop. */
  readonly isConnection?: boolean;
  readonly isHotReload?: boolean;
  readonly isReached?: boolean;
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
  const effect = (rule.match.message ? effectOnMessage : effectOf)(rule.action, describeRule(rule, site));
  return { ruleId: rule.id, ...effect };
}

/** Of the action that was chosen on releasing a held message. */
export function effectOnRelease(action: Action): Effect {
  const target = isEnding(messageStepOf(action)) ? 'the connection at a held message' : 'a held message';
  return effectOnMessage(action, `${describeMessageAction(action, target)}, chosen on release`);
}

/** Of what a person or a condition did to an open connection. */
export function effectByHand(type: Effect['type'], tag: string, sentence: string): Effect {
  return { type, tag, sentence, decides: false, isOnMessage: true };
}

function effectOnMessage(action: Action, sentence: string): Effect {
  return effectByHand(action.type, messageActionTag(action), sentence);
}

/** It names the cookie, and leaves out its value. */
export function cookieRefusal(setCookie: string): string {
  return `The browser refused the cookie "${setCookie.split('=')[0]}".`;
}
