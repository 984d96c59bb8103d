import { asBytes, fromBase64, toBase64 } from '../../base/bytes.ts';

// Whatever IndexedDB or a message can hold, as JSON and back.

interface Tagged {
  $type: string;
  value?: unknown;
  base64?: string;
  mimeType?: string;
  name?: string;
}

export interface EncodingHooks {
  /** Its `base64` is to be filled in, once it has been read. */
  onBlob?(blob: Blob, encoded: Tagged): void;
  /** For what script cannot copy, such as a `CryptoKey`. It becomes `undefined`. */
  onUncopyable?(): void;
}

const DEEPEST = 80;
const VIEW = /^(DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;

export function encodeValue(root: unknown, hooks: EncodingHooks = {}): unknown {
  const parents = new Set<unknown>();
  const visit = (value: unknown): unknown => {
    if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
      return value;
    if (typeof value !== 'object') return { $type: typeof value, value: String(value) };
    const isEndless = parents.has(value) || parents.size > DEEPEST;
    if (isEndless) return uncopyable();
    parents.add(value);
    const encoded = visitObject(value);
    parents.delete(value);
    return encoded;
  };
  const uncopyable = (): Tagged => {
    hooks.onUncopyable?.();
    return { $type: 'undefined' };
  };
  const visitObject = (value: object): unknown => {
    const $type = Object.prototype.toString.call(value).slice(8, -1);
    const bytes = asBytes(value);
    if (bytes) return { $type, base64: toBase64(bytes) };
    if (Array.isArray(value)) return Array.from(value, visit);
    if (value instanceof Date) return { $type, value: visit(value.getTime()) };
    if (value instanceof RegExp) return { $type, value: [value.source, value.flags] };
    if (value instanceof Map || value instanceof Set) return { $type, value: [...value].map(visit) };
    if (value instanceof Blob) {
      const encoded = { $type, mimeType: value.type, name: (value as File).name, base64: '' };
      hooks.onBlob?.(value, encoded);
      return encoded;
    }
    if ($type !== 'Object') return uncopyable();
    const fields = mapFields(value, visit);
    return '$type' in fields ? { $type, value: fields } : fields;
  };
  return visit(root);
}

export function decodeValue(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(decodeValue);
  if (typeof data !== 'object' || data === null) return data;
  if (!('$type' in data)) return mapFields(data, decodeValue);
  const { $type, value, base64 = '', mimeType: type, name = '' } = data as Tagged;
  const { buffer } = fromBase64(base64);
  const decoders: Record<string, () => unknown> = {
    number: () => Number(value),
    bigint: () => BigInt(String(value)),
    Object: () => mapFields(value as object, decodeValue),
    Date: () => new Date(decodeValue(value) as number),
    RegExp: () => new RegExp(...(value as [string, string])),
    Map: () => new Map(decodeValue(value) as [unknown, unknown][]),
    Set: () => new Set(decodeValue(value) as unknown[]),
    Blob: () => new Blob([buffer], { type }),
    File: () => new File([buffer], name, { type }),
    ArrayBuffer: () => buffer,
  };
  if (VIEW.test($type)) return Reflect.construct(Reflect.get(globalThis, $type), [buffer]);
  return Object.hasOwn(decoders, $type) ? decoders[$type]?.() : undefined;
}

function mapFields(object: object, change: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
}
