import { mkdirSync, writeFileSync } from 'node:fs';
import { type JsonSchema, toJsonSchema } from '@valibot/to-json-schema';
import * as v from 'valibot';
import { AnyJson, AnyJsonObject } from '../src/base/schemas.ts';
import { ActionSchema } from '../src/rules/action.ts';
import { MatchSchema } from '../src/rules/match-schema.ts';
import { RulesFileSchema } from '../src/rules/rules-file.ts';
import { CommandSchema } from '../src/scenario/command-schema.ts';
import { OutlineSchema } from '../src/scenario/parse-scenario.ts';
import { Selectors } from '../src/scenario/recorder-schema.ts';

/** The fields in which valibot's schemas keep their parts. */
interface Schema extends v.GenericSchema {
  pipe?: Schema[];
  getter?(input: unknown): Schema;
  entries?: Record<string, Schema>;
  options?: Schema[];
  wrapped?: Schema;
  item?: Schema;
  value?: Schema;
  default?: unknown;
}

const REFERENCE: JsonSchema = {
  description: 'The value of a variable, as in "order.id"',
  type: 'object',
  properties: { $ref: { type: 'string' } },
  required: ['$ref'],
  additionalProperties: false,
};

const staticSchemas = new Map<Schema, Schema>([
  [AnyJson, v.unknown()],
  [AnyJsonObject, v.record(v.string(), v.unknown())],
]);

/** For editors. They go beside `dist`, so that a path into `node_modules` reads the same as an import. */
export function writeJsonSchemas(): void {
  mkdirSync('schemas', { recursive: true });
  for (const [name, schema] of Object.entries({
    rules: convert(RulesFileSchema),
    scenario: scenarioSchema(),
  }))
    writeFileSync(`schemas/${name}.json`, `${JSON.stringify({ title: `Faultline ${name}`, ...schema })}\n`);
}

function scenarioSchema(): JsonSchema {
  const outline = convert(OutlineSchema);
  const shared = { Match: MatchSchema, Action: ActionSchema, Selectors };
  const { $defs: parts = {}, anyOf: commands = [] } = convert(CommandSchema, shared);
  const Command = withReferences({ anyOf: commands });
  const step = fieldOf(outline, 'steps').items as JsonSchema;
  fieldOf(step, 'do').items = { $ref: '#/$defs/Command' };
  const include = (Command.anyOf as JsonSchema[]).find((each) => fieldOf(each, 'type').const === 'include');
  fieldOf(include, 'scenario').anyOf = [{ type: 'string', minLength: 1 }, { $ref: '#' }];
  return { ...outline, $defs: { Command, ...mapValues(parts, withReferences), Reference: REFERENCE } };
}

function fieldOf(schema: JsonSchema | undefined, name: string): JsonSchema {
  const field = schema?.properties?.[name];
  if (typeof field !== 'object') throw new Error(`The schema has no field "${name}"`);
  return field;
}

function convert(schema: v.GenericSchema, definitions: Record<string, v.GenericSchema> = {}): JsonSchema {
  return toJsonSchema(toStatic(schema), {
    typeMode: 'input',
    definitions: mapValues(definitions, toStatic),
    // A check that is written as a function is left to the parser.
    overrideAction: ({ jsonSchema }) => jsonSchema,
  });
}

/** The same schema without what depends on its input or on running code, which JSON Schema cannot say. */
function toStatic(schema: Schema): Schema {
  const converted =
    staticSchemas.get(schema) ?? (schema.pipe ? staticPipe(schema.pipe) : staticParts(schema));
  staticSchemas.set(schema, converted);
  return converted;
}

function staticPipe(pipe: Schema[]): Schema {
  const [first = v.unknown(), ...actions] = pipe;
  const choices = actions.find(({ type }) => type === 'picklist');
  if (!choices || !actions.some(({ type }) => type === 'to_lower_case')) {
    const start = toStatic(first);
    return { ...start, pipe: [start, ...actions] };
  }
  // The list gives completions, and the pattern lets capitals through.
  const inAnyCase = choices.options
    ?.join('|')
    .replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
  return v.union([choices, v.pipe(v.string(), v.regex(new RegExp(`^(${inAnyCase})$`)))]) as Schema;
}

function staticParts(schema: Schema): Schema {
  if (schema.getter) {
    // Ours choose by whether they are given a list.
    const [one, many] = [schemaFor(schema, undefined), schemaFor(schema, [])];
    return many.type === 'array' ? v.union([toStatic(one), toStatic(many)]) : toStatic(one);
  }
  const { type, entries, options, wrapped, item, value } = schema;
  if (type === 'variant' || type === 'union') return v.union((options ?? []).map(toStatic));
  return {
    ...schema,
    // The parser ignores an unknown field in some places, which is just where an editor should point a typo out.
    ...(entries && { type: 'strict_object', entries: mapValues(entries, toStatic) }),
    ...(wrapped && { wrapped: toStatic(wrapped) }),
    ...(item && { item: toStatic(item) }),
    ...(value && { value: toStatic(value) }),
    // Such as a random id.
    ...(typeof schema.default === 'function' && { default: undefined }),
  };
}

function schemaFor(schema: Schema, input: unknown): Schema {
  return schema.getter && !schema.pipe ? schemaFor(schema.getter(input), input) : schema;
}

/** In a command, a reference to a variable may stand for any value, at any depth. */
function withReferences(schema: JsonSchema | boolean): JsonSchema {
  const { properties, items, additionalProperties: others, anyOf } = schema as JsonSchema;
  return {
    ...(schema as JsonSchema),
    ...(properties && { properties: mapValues(properties, orReference) }),
    ...(items && { items: orReference(items as JsonSchema) }),
    ...(others && { additionalProperties: orReference(others) }),
    ...(anyOf && { anyOf: anyOf.map(withReferences) }),
  };
}

function orReference(schema: JsonSchema | boolean): JsonSchema | boolean {
  if (typeof schema === 'boolean' || 'const' in schema || Object.keys(schema).length === 0) return schema;
  return { anyOf: [withReferences(schema), { $ref: '#/$defs/Reference' }] };
}

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
