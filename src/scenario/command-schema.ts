import * as v from 'valibot';
import {
  Amount,
  AnyJsonObject,
  Double,
  dictionary,
  fields,
  Ordinal,
  oneOrMany,
  Text,
} from '../base/schemas.ts';
import { ActionSchema } from '../rules/action.ts';
import { CONDITION_FIELDS } from '../rules/conditions.ts';
import { HeaderName, HeaderValue, Method } from '../rules/http-schemas.ts';
import { MatchSchema, RequestMatchSchema } from '../rules/match-schema.ts';
import { HANDED_FIELDS, hasOneBody } from '../rules/messages/handed-message.ts';
import { actionFitsMatch, RULE_FIELDS } from '../rules/rule.ts';
import { MATCHER_NAMES, type MatcherName } from './expectations.ts';
import { INPUT_STEPS } from './input-schema.ts';
import { COMMON_FIELDS, RECORDER_FIELDS, RECORDER_STEPS, Selectors } from './recorder-schema.ts';

export const SelectorSchema = dictionary(v.string(), v.union([v.string(), Double, v.boolean(), v.null()]));

const Navigate = v.object({
  type: v.literal('navigate'),
  ...RECORDER_FIELDS,
  url: v.pipe(v.string(), v.trim()),
  method: v.optional(Method),
  headers: v.optional(dictionary(HeaderName, HeaderValue)),
  body: v.optional(v.string()),
});

const Cookie = fields({
  name: Text,
  value: HeaderValue,
  /** The site's by default. */
  url: v.optional(Text),
  path: v.optional(Text),
  httpOnly: v.optional(v.boolean()),
  secure: v.optional(v.boolean()),
  sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None'])),
});

const MATCHER_FIELDS = Object.fromEntries(
  MATCHER_NAMES.map((name) => [name, v.optional(v.unknown())]),
) as Record<MatcherName, v.OptionalSchema<v.UnknownSchema, undefined>>;

const Expect = v.pipe(
  v.strictObject({
    type: v.literal('expect'),
    ...COMMON_FIELDS,
    value: v.optional(v.unknown()),
    expression: v.optional(Text),
    element: v.optional(v.union([Text, Selectors])),
    read: v.optional(
      v.union([
        v.picklist(['text', 'value', 'count', 'visible', 'checked', 'disabled']),
        fields({ attribute: Text }),
      ]),
    ),
    not: v.optional(v.boolean()),
    ...MATCHER_FIELDS,
  }),
  v.check(
    (command) => ['value', 'expression', 'element'].filter((key) => key in command).length === 1,
    'needs one of "value", "element" and "expression"',
  ),
  v.check(
    (command) => MATCHER_NAMES.some((name) => command[name] !== undefined),
    'needs a matcher, such as "toEqual"',
  ),
);

const Arm = v.pipe(
  v.strictObject({
    type: v.literal('arm'),
    ...COMMON_FIELDS,
    ...RULE_FIELDS,
    scope: v.optional(v.picklist(['scenario', 'step'])),
  }),
  actionFitsMatch(),
);

const Send = v.pipe(
  v.strictObject({ type: v.literal('send'), ...COMMON_FIELDS, match: MatchSchema, ...HANDED_FIELDS }),
  hasOneBody(),
);

const ON_HELD = {
  ...COMMON_FIELDS,
  rule: v.optional(Text),
  match: v.optional(MatchSchema),
  occurrence: v.optional(Ordinal),
};

function namesHeld<Fields extends { rule?: string; match?: object }>(): v.CheckAction<Fields, string> {
  return v.check(({ rule, match }) => Boolean(rule ?? match), 'needs a "rule" or a "match"');
}

const ON_COMPONENT = { ...COMMON_FIELDS, where: v.optional(SelectorSchema) };

export const CommandSchema = v.variant('type', [
  Navigate,
  v.strictObject({ type: v.literal('route'), ...COMMON_FIELDS, url: Text }),
  ...RECORDER_STEPS,
  ...INPUT_STEPS,
  v.strictObject({
    type: v.literal('dialog'),
    ...COMMON_FIELDS,
    accept: v.optional(v.boolean()),
    text: v.optional(v.string()),
  }),
  Arm,
  v.strictObject({
    type: v.literal('disarm'),
    ...COMMON_FIELDS,
    id: v.optional(oneOrMany(Text)),
    rule: v.optional(oneOrMany(Text)),
  }),
  v.pipe(v.strictObject({ type: v.literal('waitForHeld'), ...ON_HELD }), namesHeld()),
  v.pipe(
    v.strictObject({
      type: v.literal('release'),
      ...ON_HELD,
      with: v.optional(ActionSchema),
      count: v.optional(Ordinal),
    }),
    namesHeld(),
    v.check(({ count, occurrence }) => !count || !occurrence, 'takes "count" or "occurrence", not both'),
  ),
  v.strictObject({
    type: v.literal('call'),
    ...ON_COMPONENT,
    component: Text,
    method: Text,
    args: v.optional(v.array(v.unknown())),
    await: v.optional(v.boolean()),
  }),
  v.strictObject({
    type: v.literal('waitForSignal'),
    ...ON_COMPONENT,
    component: v.optional(Text),
    name: Text,
    selector: v.optional(SelectorSchema),
  }),
  v.strictObject({ type: v.literal('waitForRequest'), ...COMMON_FIELDS, match: RequestMatchSchema }),
  v.strictObject({ type: v.literal('waitForResponse'), ...COMMON_FIELDS, match: RequestMatchSchema }),
  v.strictObject({ type: v.literal('waitForMessage'), ...COMMON_FIELDS, match: MatchSchema }),
  Send,
  v.strictObject({ type: v.literal('cut'), ...COMMON_FIELDS, match: RequestMatchSchema }),
  v.strictObject({
    type: v.literal('waitForIdle'),
    ...COMMON_FIELDS,
    match: v.optional(RequestMatchSchema),
    quietMs: v.optional(Amount),
  }),
  v.strictObject({
    type: v.literal('set'),
    ...COMMON_FIELDS,
    as: COMMON_FIELDS.as.wrapped,
    value: v.unknown(),
  }),
  Expect,
  v.strictObject({
    type: v.literal('include'),
    ...COMMON_FIELDS,
    /** A name, or the scenario itself. */
    scenario: v.union([Text, AnyJsonObject]),
    args: v.optional(AnyJsonObject),
    until: v.optional(Text),
  }),
  v.strictObject({
    type: v.literal('conditions'),
    ...COMMON_FIELDS,
    ...CONDITION_FIELDS,
    throttling: v.nullish(CONDITION_FIELDS.throttling.wrapped),
    cookies: v.optional(v.array(Cookie)),
  }),
  v.strictObject({
    type: v.literal('capture'),
    ...COMMON_FIELDS,
    format: v.optional(v.picklist(['screenshot', 'html', 'pdf'])),
    name: v.optional(Text),
    fullPage: v.optional(v.boolean()),
  }),
]);

export type Command = v.InferOutput<typeof CommandSchema>;
export type CommandInput = v.InferInput<typeof CommandSchema>;
export type CommandOf<Type extends Command['type']> = Extract<Command, { type: Type }>;
export type Cookie = v.InferOutput<typeof Cookie>;
export type Selector = v.InferOutput<typeof SelectorSchema>;
