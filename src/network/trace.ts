import type { Action } from '../rules/action-schema.ts';
import type { HttpRequest, ResponseHead } from '../rules/http.ts';

/** Something that Faultline did to a request. One without a rule was done by hand. */
export interface Effect {
  ruleId?: string;
  type: Action['type'];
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

export function emptyTrace(): Trace {
  return { effects: [], passed: {}, warnings: [] };
}
