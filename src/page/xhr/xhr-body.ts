import { concatBytes, decodeText } from '../../base/bytes.ts';

type ObjectType = Exclude<XMLHttpRequestResponseType, '' | 'text'>;

/** The bytes that an `XMLHttpRequest` has received, in each of the forms that it offers. */
export class XhrBody {
  size = 0;
  text = '';
  readonly #chunks: Uint8Array[] = [];
  readonly #mediaType: string;
  readonly #decoder: TextDecoder;
  /** The app gets the same object each time that it asks. */
  #object: { value: unknown } | undefined;

  constructor(contentType: string | null) {
    this.#mediaType = (contentType?.split(';')[0] ?? 'text/xml').trim().toLowerCase();
    this.#decoder = decoderFor(contentType?.match(/charset="?([^";\s]+)/i)?.[1]);
  }

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    this.size += chunk.length;
    this.text += this.#decoder.decode(chunk, { stream: true });
  }

  as(type: ObjectType): unknown {
    this.#object ??= { value: this.#parse(type) };
    return this.#object.value;
  }

  toDocument(takesHtml: boolean): Document | null {
    return takesHtml || this.#mediaType !== 'text/html' ? (this.as('document') as Document | null) : null;
  }

  #parse(type: ObjectType): unknown {
    const bytes = concatBytes(this.#chunks);
    if (type === 'arraybuffer') return bytes.buffer;
    if (type === 'blob') return new Blob([bytes], { type: this.#mediaType });
    try {
      return type === 'json' ? JSON.parse(decodeText(bytes)) : this.#parseDocument();
    } catch {
      // As the browser has it, what does not parse is null.
      return null;
    }
  }

  #parseDocument(): Document | null {
    if (this.#mediaType === 'text/html') return new DOMParser().parseFromString(this.text, 'text/html');
    if (!/[/+]xml$/.test(this.#mediaType)) return null;
    const parsed = new DOMParser().parseFromString(this.text, 'application/xml');
    return parsed.querySelector('parsererror') ? null : parsed;
  }
}

function decoderFor(charset: string | undefined): TextDecoder {
  try {
    return new TextDecoder(charset);
  } catch (error) {
    if (error instanceof RangeError) return new TextDecoder();
    throw error;
  }
}
