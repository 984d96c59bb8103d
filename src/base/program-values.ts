import { nestsDeeperThan, stringifyJson } from './json.ts';
import {
  compareNumbers,
  escapeKey,
  isLongNumber,
  type LongNumber,
  needsDigits,
  numberFrom,
  textOf,
  toDouble,
  unescapeKey,
} from './long-number.ts';

/** Deeper data, and a cycle, is left for a schema to refuse. */
const DEEPEST = 1000;

/** A long number as a program gets it: the nearest double in arithmetic, and every digit as text. */
class ExactNumber extends Number {
  readonly #digits: string;

  constructor(digits: string) {
    super(digits);
    this.#digits = digits;
  }

  override toString(radix = 10): string {
    return radix === 10 ? this.#digits : super.toString(radix);
  }

  /** Node 20 has no `JSON.rawJSON`, and so no way to make `JSON.stringify` write the digits. */
  toJSON(): unknown {
    return Reflect.get(JSON, 'rawJSON')?.(this.#digits) ?? this.valueOf();
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.#digits;
  }
}

/** Takes in what a program wrote, which may have a `bigint` or a number from `toProgramValue` at any depth. */
export function fromProgramValue<Data>(data: Data): Data {
  return mapData(data, escapeKey, (value) =>
    typeof value === 'bigint' || (value instanceof Number && needsDigits(String(value)))
      ? numberFrom(String(value))
      : value,
  );
}

export function toProgramValue<Data>(data: Data): Data {
  return mapData(data, unescapeKey, (value) => (isLongNumber(value) ? toProgramNumber(value) : value));
}

/** Like `JSON.stringify`, with every digit of a `bigint` and of a long number that Faultline has read. */
export function toJsonText(data: unknown, indent?: number): string {
  return stringifyJson(fromProgramValue(data), indent);
}

/** One that is long only in its spelling, as 1.5000000000000000 is, can be an ordinary number. */
function toProgramNumber(value: LongNumber): unknown {
  const double = toDouble(value);
  const isOrdinary = compareNumbers(value, double) === 0 && !/^-?\d+$/.test(textOf(value));
  return isOrdinary ? double : new ExactNumber(textOf(value));
}

/** Copies only what changes, so that a program's own objects stay what they are. */
function mapData<Data>(data: Data, mapKey: (key: string) => string, map: (value: unknown) => unknown): Data {
  const visit = (value: unknown): unknown => {
    const mapped = map(value);
    if (!Object.is(mapped, value) || typeof value !== 'object' || value === null) return mapped;
    if (Array.isArray(value)) {
      const items = value.map(visit);
      return items.every((item, index) => Object.is(item, value[index])) ? value : items;
    }
    const entries = Object.entries(value).map(([key, item]) => [mapKey(key), visit(item)] as const);
    const isSame = entries.every(([key, item]) => Object.is(item, Reflect.get(value, key)));
    return isSame ? value : Object.fromEntries(entries);
  };
  return nestsDeeperThan(data, DEEPEST) ? data : (visit(data) as Data);
}
