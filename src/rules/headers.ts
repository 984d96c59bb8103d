import type { Header } from './http.ts';

/** Headers as rules write them: a list repeats the header, and `null` removes it. */
export type HeaderChanges = Record<string, string | string[] | null>;

export function valuesOf(headers: readonly Header[], name: string): string[] {
  const wanted = name.toLowerCase();
  return headers.filter((header) => header.name.toLowerCase() === wanted).map(({ value }) => value);
}

export function headerValue(headers: readonly Header[], name: string): string | undefined {
  const values = valuesOf(headers, name);
  return values.length > 0 ? values.join(', ') : undefined;
}

export function withoutHeaders(headers: readonly Header[], names: readonly string[]): Header[] {
  const unwanted = new Set(names.map((name) => name.toLowerCase()));
  return headers.filter(({ name }) => !unwanted.has(name.toLowerCase()));
}

export function toHeaders(changes: HeaderChanges = {}): Header[] {
  return Object.entries(changes).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => ({ name, value })),
  );
}

export function namesHeader(changes: HeaderChanges | undefined, name: RegExp): boolean {
  return Object.keys(changes ?? {}).some((each) => name.test(each));
}

export function changeHeaders(headers: readonly Header[], changes: HeaderChanges = {}): Header[] {
  return [...withoutHeaders(headers, Object.keys(changes)), ...toHeaders(changes)];
}

/** Adds each default that is not there yet. */
export function withDefaultHeaders(headers: readonly Header[], defaults: Record<string, string>): Header[] {
  return [...headers, ...toHeaders(defaults).filter(({ name }) => headerValue(headers, name) === undefined)];
}

export function toHeaderRecord(headers: readonly Header[]): Record<string, string | string[]> {
  const groups = new Map<string, { name: string; values: string[] }>();
  for (const { name, value } of headers) {
    const group = groups.get(name.toLowerCase()) ?? { name, values: [] };
    group.values.push(value);
    groups.set(name.toLowerCase(), group);
  }
  return Object.fromEntries(
    [...groups.values()].map(({ name, values }) => [name, values.length === 1 ? values.join() : values]),
  );
}

/** The smallest changes that turn one list into the other. */
export function diffHeaders(before: readonly Header[], after: readonly Header[]): HeaderChanges {
  const removed = before.filter(({ name }) => headerValue(after, name) === undefined);
  const changed = after.filter(({ name }) => headerValue(before, name) !== headerValue(after, name));
  return { ...Object.fromEntries(removed.map(({ name }) => [name, null])), ...toHeaderRecord(changed) };
}

/** In lower case: the headers that were added, changed or removed. */
export function changedHeaderNames(before: readonly Header[], after: readonly Header[]): string[] {
  return Object.keys(diffHeaders(before, after)).map((name) => name.toLowerCase());
}

export function haveSameHeaders(one: readonly Header[], other: readonly Header[]): boolean {
  return one === other || changedHeaderNames(one, other).length === 0;
}

/** The media type alone, as in `text/html`. */
export function mediaType(headers: readonly Header[]): string {
  return (headerValue(headers, 'content-type')?.split(';')[0] ?? '').trim().toLowerCase();
}

/** A parameter of the Content-Type, such as `charset`. */
export function contentTypeParameter(headers: readonly Header[], name: string): string | undefined {
  const parameter = new RegExp(`;\\s*${name}=(?:"([^"]*)"|([^;,\\s]+))`, 'i');
  const [, quoted, value = quoted] = parameter.exec(headerValue(headers, 'content-type') ?? '') ?? [];
  return value;
}
