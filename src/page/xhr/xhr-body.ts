import { concatBytes, decodeText } from '../../base/bytes.ts';
import { encodingOfBom } from '../../base/charset.ts';
import { charsetOf } from '../../rules/body-text.ts';
import { mediaType, toHeaders } from '../../rules/headers.ts';
import type { Header } from '../../rules/http.ts';

type ObjectType = Exclude<XMLHttpRequestResponseType, '' | 'text'>;

const XML_TYPE = /[/+]xml$/;

/** The bytes that an `XMLHttpRequest` has received, in each of the forms that it offers. */
export class XhrBody {
  size = 0;
  text = '';
  readonly #chunks: Uint8Array[] = [];
  readonly #mediaType: string;
  readonly #headers: Header[];
  #decoder: TextDecoder | undefined;
  /** The app gets the same object each time that it asks. */
  #object: { value: unknown } | undefined;

  constructor(
    contentType: string | null,
    private readonly responseType: XMLHttpRequestResponseType,
  ) {
    this.#headers = toHeaders({ 'Content-Type': contentType ?? 'text/xml' });
    this.#mediaType = mediaType(this.#headers);
  }

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    this.size += chunk.length;
    this.#decoder ??= new TextDecoder(
      encodingOfBom(chunk) ?? charsetOf(this.#headers, this.#isDocument ? chunk : undefined),
    );
    this.text += this.#decoder.decode(chunk, { stream: true });
  }

  as(type: ObjectType): unknown {
    this.#object ??= { value: this.#parse(type) };
    return this.#object.value;
  }

  toDocument(takesHtml: boolean): Document | null {
    return takesHtml || this.#mediaType !== 'text/html' ? (this.as('document') as Document | null) : null;
  }

  /** Only then does the browser go by a charset that the body names itself. */
  get #isDocument(): boolean {
    return this.responseType === 'document' || (this.responseType === '' && XML_TYPE.test(this.#mediaType));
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
    if (!XML_TYPE.test(this.#mediaType)) return null;
    const parsed = new DOMParser().parseFromString(this.text, 'application/xml');
    return parsed.querySelector('parsererror') ? null : parsed;
  }
}
