import type { JsonObject } from '../../base/json.ts';

// What the engine and a gate for functions say to each other.

export interface FunctionFilters {
  /** Whether every call is wanted for the list. */
  listsAll: boolean;
  /** Patterns for the names of the functions whose calls have to wait for the engine. */
  names: string[];
}

/** A call's arguments or its result, as far as JSON can show them. */
export interface ValueCopy {
  /** None for `undefined`, and for what could not be copied. */
  json?: string;
  /** Why it could not be copied, as a clause. */
  problem?: string;
  /** Text or `null` stands for some of its parts, such as dates. */
  hasStandIns?: boolean;
}

/** What the function itself did. */
export type FunctionOutcome = { returned: ValueCopy } | { threw: string };

/** What the app gets. */
export type CallEnding =
  /** The function's own result or error. */
  | { kind: 'own' }
  | { kind: 'value'; json?: string }
  /** With `domName` it is a `DOMException`. */
  | { kind: 'error'; message: string; domName?: string; fields?: JsonObject };

export type FunctionReport =
  /** With `isWaiting`, the function runs only when the engine says so. */
  | { kind: 'called'; id: number; name: string; args: ValueCopy; isWaiting: boolean }
  | { kind: 'finished'; id: number; outcome: FunctionOutcome }
  /** It returned a query builder or the like, which awaiting might set to work. */
  | { kind: 'unfollowed'; id: number }
  /** Calls come faster than the engine takes them, so some go unlisted. */
  | { kind: 'overflow' };

export type CallCommand =
  /** `args` is a changed copy. With `keepsBack`, the app gets nothing until `end`. */
  | { kind: 'run'; id: number; args?: string; keepsBack?: boolean }
  | { kind: 'end'; id: number; ending: CallEnding };

export type FunctionCommand =
  | CallCommand
  | { kind: 'filter'; filters: FunctionFilters }
  /** Ends a poll that has had nothing to tell. */
  | { kind: 'nudge' }
  | { kind: 'close' };

/** The field that names the class, in the copy of what is neither a plain object nor a list. */
export const CLASS_KEY = '[class]';

export const LONGEST_ERROR = 500;
