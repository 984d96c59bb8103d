import { isJsonObject, type Json, type JsonObject } from '../../base/json.ts';
import { CLASS_KEY, type ValueCopy } from '../../network/functions/wire.ts';

const DEEPEST = 50;
/** An instance of a class can lead to all of the app, as an event does. */
const DEEPEST_IN_INSTANCE = 3;

/**
 * A JSON copy of a call's arguments or result. Making it runs no getter and no `toJSON`, and changes nothing. A copy
 * that a rule has changed can be turned back, and then each part that it left alone is the app's own value again.
 */
export class CopiedValue {
  readonly copy: ValueCopy = {};
  readonly #json: Json | undefined;
  readonly #standIns: [standIn: Json, value: unknown][] = [];
  /** The same by their JSON text, which only turning a copy back needs. */
  #byText = new Map<string, unknown>();
  readonly #ancestors = new Set<object>();
  #room: number;

  constructor(
    private readonly value: unknown,
    limit: number,
  ) {
    const tooLarge = `the limit is ${limit / 1024} KB of JSON`;
    this.#room = limit;
    try {
      this.#json = value === undefined ? undefined : this.#copyOf(value, DEEPEST);
      this.copy.json = JSON.stringify(this.#json);
      if ((this.copy.json?.length ?? 0) > limit) this.copy = { problem: tooLarge };
    } catch {
      // A proxy can throw at any touch.
      this.copy = { problem: this.#room < 0 ? tooLarge : 'reading the value threw an error' };
    }
  }

  restore(changed: Json): unknown {
    this.#byText = new Map(this.#standIns.map(([standIn, value]) => [JSON.stringify(standIn), value]));
    return this.#restore(changed, this.#json, this.value);
  }

  #restore(changed: Json, copied: Json | undefined, original: unknown): unknown {
    const text = JSON.stringify(changed);
    if (text === JSON.stringify(copied)) return original;
    // It has moved, as when an item before it was taken out of a list.
    if (this.#byText.has(text)) return this.#byText.get(text);
    if (typeof changed !== 'object' || changed === null) return changed;
    const restoreField = (key: string, part: Json): unknown =>
      this.#restore(part, fieldOf(copied, key) as Json | undefined, fieldOf(original, key));
    if (Array.isArray(changed)) return changed.map((item, index) => restoreField(String(index), item));
    const unseen = isJsonObject(copied) && isPlain(original) ? unseenFields(Object(original)) : [];
    const fields = Object.entries(changed)
      .filter(([key]) => key !== CLASS_KEY)
      .map(([key, part]) => [key, restoreField(key, part)]);
    return Object.fromEntries([...unseen, ...fields]);
  }

  #copyOf(value: unknown, depth: number): Json {
    this.#spend(typeof value === 'string' ? value.length + 2 : 1);
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    if (typeof value !== 'object') return this.#standIn(value, describeLeaf(value));
    if (value instanceof Date)
      return this.#standIn(value, Date.prototype.toJSON.call(value) ?? '[Invalid Date]');
    if (this.#ancestors.has(value)) return this.#standIn(value, '[Circular]');
    if (isAtomic(value)) return this.#standIn(value, `[${classOf(value)}]`);
    if (depth === 0) return this.#standIn(value, { [CLASS_KEY]: classOf(value) });
    this.#ancestors.add(value);
    const copied = this.#copyObject(value, depth - 1);
    this.#ancestors.delete(value);
    return copied;
  }

  #copyObject(value: object, depth: number): Json {
    if (Array.isArray(value)) {
      this.#spend(value.length);
      return Array.from({ length: value.length }, (_, index) => this.#copyOf(fieldOf(value, index), depth));
    }
    const hasGetter = Object.keys(value).some((key) => Object.getOwnPropertyDescriptor(value, key)?.get);
    if (isPlain(value) && !hasGetter) return this.#copyFields(value, depth);
    const isBuiltIn = Object.prototype.toString.call(value) !== '[object Object]';
    const fields = isBuiltIn ? {} : this.#copyFields(value, Math.min(depth, DEEPEST_IN_INSTANCE));
    return this.#standIn(value, { [CLASS_KEY]: classOf(value), ...fields });
  }

  #copyFields(value: object, depth: number): JsonObject {
    const shown = Object.keys(value).filter((key) => fieldOf(value, key) !== undefined);
    for (const key of shown) this.#spend(key.length + 3);
    return Object.fromEntries(shown.map((key) => [key, this.#copyOf(fieldOf(value, key), depth)]));
  }

  #standIn(value: unknown, standIn: Json): Json {
    this.copy.hasStandIns = true;
    if (standIn !== null) this.#standIns.push([standIn, value]);
    return standIn;
  }

  #spend(characters: number): void {
    this.#room -= characters;
    if (this.#room < 0) throw new RangeError('The value is too large');
  }
}

function classOf(value: object): string {
  return String(Object.getPrototypeOf(value)?.constructor?.name || 'Object').slice(0, 50);
}

function describeLeaf(value: unknown): string | null {
  if (value === undefined) return null;
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'function' ? '[Function]' : `[${String(value)}]`;
}

/** By the length of the chain, since each frame has an `Object.prototype` of its own. */
function isPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A rule finds nothing to change in these. */
function isAtomic(value: object): boolean {
  return ArrayBuffer.isView(value) || [ArrayBuffer, Blob, RegExp, URL].some((type) => value instanceof type);
}

function fieldOf(owner: unknown, key: PropertyKey): unknown {
  return typeof owner === 'object' && owner !== null
    ? Object.getOwnPropertyDescriptor(owner, key)?.value
    : undefined;
}

/** Those that a copy leaves out, and that a change to it therefore cannot have meant. */
function unseenFields(original: object): [PropertyKey, unknown][] {
  return Reflect.ownKeys(original)
    .filter((key) => Object.prototype.propertyIsEnumerable.call(original, key))
    .filter((key) => typeof key === 'symbol' || fieldOf(original, key) === undefined)
    .map((key) => [key, Reflect.get(original, key)]);
}
