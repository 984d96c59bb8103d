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

/** A path, with a method before it if wanted: `PUT /api/todos/:id`. */
export function endpoint(path: string | MatchInput): MatchInput {
  if (typeof path !== 'string') return path;
  const [, method, rest = path] = path.match(ENDPOINT) ?? [];
  return method ? { path: rest, methods: [method] } : { path: rest };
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

/** Takes the path given to `hold`, or a rule's id. */
export function waitForHeld(pathOrId: string): CommandData {
  return { type: 'waitForHeld', rule: holdId(pathOrId) };
}

export function release(pathOrId: string, outcome?: WithRefs<ActionInput>): CommandData {
  return { type: 'release', rule: holdId(pathOrId), with: outcome };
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

function holdId(pathOrId: string): string {
  return ENDPOINT.test(pathOrId) ? `hold ${pathOrId}` : pathOrId;
}
