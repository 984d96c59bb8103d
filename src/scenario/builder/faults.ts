import { opaqueTypeOf } from '../../base/opaque-type.ts';
import type { ActionInput } from '../../rules/action.ts';
import type { MatchInput } from '../../rules/match-schema.ts';
import type { WithRefs } from '../references.ts';
import type { CommandData } from '../scenario.ts';

export type Fields<Type extends CommandData['type']> = Omit<Extract<CommandData, { type: Type }>, 'type'>;

type RuleOptions = Pick<Fields<'arm'>, 'when' | 'scope' | 'label'> & {
  /** Makes it a rule for these messages of the path's connections. */
  message?: MatchInput['message'];
};

const ENDPOINT = /^(?:([A-Za-z]+) +)?([/*].*)$/;
/** Taken whole for a path, `GET https://…` would be a rule that never fires. Split, it is refused with a reason. */
const METHOD_AND_REST = /^([A-Z]+) +(.+)$/;

/**
 * A path, with a method before it if wanted: `PUT /api/todos/:id`. Or a `faultable` function: `db.save()`. A regular
 * expression is looked for in the whole URL, as in Playwright.
 */
export function endpoint(path: string | RegExp | MatchInput): MatchInput {
  if (typeof path !== 'string') return matchOfObject(path);
  if (namesFunction(path)) return { call: path.slice(0, -'()'.length) };
  const [, method, rest = path] = path.match(ENDPOINT) ?? path.match(METHOD_AND_REST) ?? [];
  return method ? { path: rest, methods: [method] } : { path: rest };
}

/** Read as fields, a `RegExp` or a `URL` would be the empty match, which every request meets. */
function matchOfObject(given: RegExp | MatchInput): MatchInput {
  const type = opaqueTypeOf(given);
  if (!type) return given as MatchInput;
  if (type !== 'RegExp')
    throw new TypeError(`A match is a path, a RegExp or a plain object, and this is of the type ${type}`);
  const { source, ignoreCase } = given as RegExp;
  return { regex: ignoreCase ? `(?i)${source}` : source };
}

/** A path can end in brackets too, as `/Orders/Count()` does. */
function namesFunction(target: string): boolean {
  return /.\(\)$/.test(target) && !/(^|\s|\*)\//.test(target);
}

export function arm(rule: Fields<'arm'>): CommandData {
  return { type: 'arm', ...rule };
}

export function disarm(id?: string): CommandData {
  return { type: 'disarm', id };
}

export function hold(
  path: string,
  { stage, ...options }: RuleOptions & { stage?: 'request' | 'response' } = {},
): CommandData {
  return armOn('hold', path, { type: 'hold', stage }, options);
}

export function block(path: string, options?: RuleOptions): CommandData {
  return armOn('block', path, { type: 'block' }, options);
}

/** Fails the path with a network error, or does any other action to it. */
export function sabotage(
  path: string,
  action: WithRefs<ActionInput> = { type: 'fail' },
  options?: RuleOptions,
): CommandData {
  return armOn('sabotage', path, action, options);
}

/** Undoes `hold`, `block` and `sabotage` of the path. */
export function restore(path: string): CommandData {
  return { type: 'disarm', id: [`hold ${path}`, `block ${path}`, `sabotage ${path}`] };
}

interface Occurrence {
  /** Which of the held requests, from 1, in the order in which the page sent them. */
  occurrence: number;
}

/** Takes the path given to `hold`, or a rule's id. With an occurrence, any path whose requests are held. */
export function waitForHeld(pathOrId: string, which?: Occurrence): CommandData {
  return { type: 'waitForHeld', ...nameHeld(pathOrId, which) };
}

export function release(pathOrId: string, outcome?: WithRefs<ActionInput>): CommandData;
export function release(pathOrId: string, which: Occurrence & { with?: WithRefs<ActionInput> }): CommandData;
export function release(pathOrId: string, how?: WithRefs<ActionInput> | Occurrence): CommandData {
  return how && 'occurrence' in how
    ? { type: 'release', ...nameHeld(pathOrId, how) }
    : { type: 'release', ...nameHeld(pathOrId), with: how };
}

export function conditions(wanted: Fields<'conditions'>): CommandData {
  return { type: 'conditions', ...wanted };
}

function armOn(
  verb: string,
  path: string,
  action: WithRefs<ActionInput>,
  { message, ...options }: RuleOptions = {},
): CommandData {
  return arm({
    id: `${verb} ${path}`,
    match: { ...endpoint(path), ...(message && { message }) },
    action,
    ...options,
  });
}

function nameHeld(pathOrId: string, which?: Occurrence): Fields<'waitForHeld'> {
  if (!ENDPOINT.test(pathOrId) && !namesFunction(pathOrId)) return { rule: pathOrId, ...which };
  return which ? { match: endpoint(pathOrId), ...which } : { rule: `hold ${pathOrId}` };
}
