/** No key of parsed data is this one, since `escapeKey` doubles the null character that a key starts with. */
export const DIGITS = '\0number';

/**
 * A JSON number that a double would change, such as a 64-bit id. It is plain data, so that it survives messages,
 * IndexedDB and schemas. Only `stringifyJson` and `toProgramValue` may hand it to anyone else.
 */
export type LongNumber = { [DIGITS]: string };

const NUMBER = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** A double holds any 15 digits, unless the exponent is out of its range. */
export const MAY_BE_LONG = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;

export function isLongNumber(value: unknown): value is LongNumber {
  return typeof value === 'object' && value !== null && DIGITS in value;
}

export function isNumeric(value: unknown): value is number | LongNumber {
  return typeof value === 'number' || isLongNumber(value);
}

/** Whether the text is a number that would lose digits on its way through a double. */
export function needsDigits(text: string): boolean {
  return MAY_BE_LONG.test(text) && String(Number(text)) !== text && NUMBER.test(text);
}

export function numberFrom(digits: string): number | LongNumber {
  return needsDigits(digits) ? { [DIGITS]: digits } : Number(digits);
}

/** Like `String`, with every digit of a long number. */
export function textOf(value: unknown): string {
  return isLongNumber(value) ? value[DIGITS] : String(value);
}

export function toDouble(value: number | LongNumber): number {
  return Number(textOf(value));
}

export function escapeKey(key: string): string {
  return key.startsWith('\0') ? `\0${key}` : key;
}

export function unescapeKey(key: string): string {
  return key.startsWith('\0\0') ? key.slice(1) : key;
}

/** Negative, zero or positive, by value and not by spelling. */
export function compareNumbers(one: number | LongNumber, other: number | LongNumber): number {
  const [first, second] = [toDouble(one), toDouble(other)];
  if (first !== second) return first - second;
  const [left, right] = [decimalOf(one), decimalOf(other)];
  if (left.sign !== right.sign) return left.sign - right.sign;
  if (left.magnitude !== right.magnitude) return left.sign * (left.magnitude - right.magnitude);
  return left.digits === right.digits ? 0 : left.sign * (left.digits < right.digits ? -1 : 1);
}

/** The number as sign × 0.digits × 10^magnitude. */
function decimalOf(value: number | LongNumber): { sign: number; digits: string; magnitude: number } {
  const [, minus, whole, fraction = '', exponent = '0'] = NUMBER.exec(textOf(value)) ?? [];
  if (whole === undefined) return { sign: Math.sign(toDouble(value)), digits: '', magnitude: Infinity };
  const all = whole + fraction;
  const start = all.search(/[1-9]/);
  if (start < 0) return { sign: 0, digits: '', magnitude: 0 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  const magnitude = whole.length - start + Number(exponent);
  return { sign: minus ? -1 : 1, digits: all.slice(start, end), magnitude };
}
