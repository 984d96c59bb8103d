import { contentTypeParameter, mediaType } from './headers.ts';
import type { Header } from './http.ts';

const FIELD_NAME = /^content-disposition:.*?;\s*name=(?:"([^"]*)"|([^;\s]+))/im;

/** The fields of a URL-encoded or multipart form; none if the body is neither. */
export function formFields(body: string, headers: readonly Header[]): [name: string, value: string][] {
  const type = mediaType(headers);
  if (type === 'application/x-www-form-urlencoded') return [...new URLSearchParams(body)];
  if (type !== 'multipart/form-data') return [];
  // An app that sets the type by hand often leaves the boundary out, and the body starts with it.
  const boundary = contentTypeParameter(headers, 'boundary') ?? body.match(/^--(.+)/)?.[1];
  if (!boundary) return [];
  return body.split(`--${boundary}`).flatMap((part): [string, string][] => {
    const gap = /\r?\n\r?\n/.exec(part);
    const [, quoted, name = quoted] = FIELD_NAME.exec(part.slice(0, gap?.index ?? 0)) ?? [];
    return gap && name ? [[name, part.slice(gap.index + gap[0].length).replace(/\r?\n$/, '')]] : [];
  });
}
