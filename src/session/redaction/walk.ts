import { asText, encodeText, toBase64 } from '../../base/bytes.ts';
import { isJsonObject } from '../../base/json.ts';
import { bytesOf } from '../har-entry.ts';

export interface Place {
  /** The header, field or key that the text is the value of. */
  name: string;
  /** The keys above it, nearest last. */
  parents: string[];
  /** For a response body, its media type. */
  mimeType?: string;
}

/** Rebuilds data with each string changed. Text inside base64 is reached too. */
export function mapStrings<Data>(data: Data, change: (text: string, place: Place) => string): Data {
  const visit = (value: unknown, name: string, parents: string[], mimeType?: string): unknown => {
    if (typeof value === 'string') return change(value, { name, parents, mimeType });
    if (Array.isArray(value)) return value.map((item) => visit(item, name, parents));
    if (!isJsonObject(value)) return value;
    const above = [...parents, name];
    const type = typeof value.mimeType === 'string' ? value.mimeType : undefined;
    const entries = Object.entries(value).map(([key, item]) => {
      const isBase64 =
        typeof item === 'string' && (key === 'base64' || (key === 'text' && value.encoding === 'base64'));
      if (!isBase64)
        return [
          key,
          visit(item, key === 'value' && typeof value.name === 'string' ? value.name : key, above, type),
        ];
      const text = asText(bytesOf({ text: item, encoding: 'base64' }));
      const changed =
        text === undefined ? text : change(text, { name: 'text', parents: above, mimeType: type });
      return [key, changed === text ? item : toBase64(encodeText(changed ?? ''))];
    });
    return Object.fromEntries(entries);
  };
  return visit(data, '', []) as Data;
}
