import { isJsonObject } from '../base/json.ts';

export interface Ref {
  $ref: string;
}

/** The type with a reference allowed in place of any value, at any depth. */
export type WithRefs<Value> = unknown extends Value ? Value : Ref | EachWithRefs<Value>;
type EachWithRefs<Value> = Value extends object ? { [Key in keyof Value]: WithRefs<Value[Key]> } : Value;

export type Variables = Record<string, unknown>;

export function isRef(value: unknown): value is Ref {
  return isJsonObject(value) && typeof value.$ref === 'string' && Object.keys(value).length === 1;
}

/** Where the references are, written as a schema's problems name their fields. */
export function referencePaths(value: unknown, path = ''): string[] {
  if (isRef(value)) return [path];
  if (Array.isArray(value)) return value.flatMap((item, index) => referencePaths(item, `${path}[${index}]`));
  if (!isJsonObject(value)) return [];
  return Object.entries(value).flatMap(([key, item]) => referencePaths(item, `${path}${path && '.'}${key}`));
}

export function resolveReferences(value: unknown, variables: Variables): unknown {
  if (isRef(value)) return lookUp(value.$ref, variables);
  if (Array.isArray(value)) return value.map((item) => resolveReferences(item, variables));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, resolveReferences(item, variables)]),
  );
}

function lookUp(path: string, variables: Variables): unknown {
  const keys = path.replace(/\[(\d+)\]/g, '.$1').split('.');
  if (!Object.hasOwn(variables, keys[0] ?? '')) {
    throw new Error(
      `there is no variable "${keys[0]}"; there are: ${Object.keys(variables).join(', ') || 'none yet'}`,
    );
  }
  return keys.reduce<unknown>(
    (value, key) =>
      value != null && Object.hasOwn(value, key) ? Reflect.get(Object(value), key) : undefined,
    variables,
  );
}
