import { asText, decodeLatin1, encodeText, toBase64 } from '../../base/bytes.ts';
import { isJsonObject, type JsonObject } from '../../base/json.ts';
import { bytesOf } from '../har-entry.ts';
import { fromBase64Url, toBase64Url } from '../jwt.ts';
import { OPCODES } from '../recorded-messages.ts';

export interface Place {
  /** The header, field or key that the text is the value of. */
  name: string;
  /** The keys above it, nearest last. */
  parents: string[];
  /** The object that has it. */
  owner?: JsonObject;
  /** For a response body, its media type. */
  mimeType?: string;
  /** The text has a character for each byte, and has to keep its length. */
  isBinary?: boolean;
}

type Change = (text: string, place: Place) => string;

const MEDIA = /^(image|font|audio|video)\/|wasm|font|zip|pdf/;
/** Some libraries store their JSON in base64. */
const ENCODED_JSON = /^(base64-)?(eyJ[\w+/-]{8,}=*)$/;

/** Rebuilds data with each string changed. What is inside base64 is reached too. */
export function mapStrings<Data>(data: Data, change: Change): Data {
  const visit = (value: unknown, place: Place): unknown => {
    const { name, parents } = place;
    if (typeof value === 'string') return changeText(value, place, change);
    // As in a stored `Map`.
    const isPair =
      Array.isArray(value) &&
      value.length === 2 &&
      typeof value[0] === 'string' &&
      parents.includes('records');
    if (Array.isArray(value))
      return value.map((item, index) => visit(item, { name: isPair && index ? value[0] : name, parents }));
    if (!isJsonObject(value)) return value;
    const isReceived =
      name === '_eventSourceMessages' || (name === '_webSocketMessages' && value.type === 'receive');
    const mimeType = typeof value.mimeType === 'string' ? value.mimeType : undefined;
    const inside = {
      parents: [...parents, ...(isReceived ? ['response'] : []), name],
      owner: value,
      mimeType,
    };
    const entries = Object.entries(value).map(([key, item]) => [
      key,
      typeof item === 'string' && isBase64(key, value)
        ? changeBytes(item, { ...inside, name: 'text' }, change)
        : visit(item, { ...inside, name: key === 'value' ? nameOfValue(value) : key }),
    ]);
    return Object.fromEntries(entries);
  };
  return visit(data, { name: '', parents: [] }) as Data;
}

function nameOfValue({ name, key, id }: JsonObject): string {
  return [name, key, id].find((each) => typeof each === 'string') ?? 'value';
}

function isBase64(key: string, { encoding, opcode }: JsonObject): boolean {
  return (
    key === 'base64' ||
    (key === 'text' && encoding === 'base64') ||
    (key === 'data' && opcode === OPCODES.binary)
  );
}

function changeText(text: string, place: Place, change: Change): string {
  const [, prefix = '', encoded] = (place.parents.includes('events') && ENCODED_JSON.exec(text)) || [];
  const json = encoded && fromBase64Url(encoded);
  if (!encoded || !json?.endsWith('}')) return change(text, place);
  const changed = change(json, place);
  if (changed === json) return text;
  return prefix + (prefix || /[-_]/.test(encoded) ? toBase64Url(changed) : toBase64(encodeText(changed)));
}

function changeBytes(base64: string, place: Place, change: Change): string {
  const bytes = bytesOf({ text: base64, encoding: 'base64' });
  const text = asText(bytes);
  // A binary message that happens to be valid text may still say how long its parts are.
  const isText = text !== undefined && !(place.owner?.opcode && !/^[[{]/.test(text));
  if (!isText && MEDIA.test(place.mimeType ?? '')) return base64;
  const before = isText ? text : decodeLatin1(bytes);
  const changed = change(before, { ...place, isBinary: !isText });
  if (changed === before) return base64;
  return isText ? toBase64(encodeText(changed)) : btoa(changed);
}
