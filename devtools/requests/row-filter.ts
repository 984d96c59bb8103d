import type { RequestRow } from '../../src/network/log/request-record.ts';
import { isCall } from '../../src/rules/calls.ts';
import { API_TYPES, type ResourceType } from '../../src/rules/http.ts';

/** What the filter reads of a request or an endpoint. */
export type Filterable = Pick<RequestRow, 'url' | 'method' | 'type' | 'status' | 'error'> & {
  operations?: { names: string[] };
  effects?: unknown[];
};
export type RowFilter = (row: Filterable) => boolean;

export const TYPE_GROUPS: Readonly<Record<string, readonly ResourceType[]>> = {
  'Fetch/XHR': API_TYPES,
  Doc: ['document'],
  CSS: ['stylesheet'],
  JS: ['script'],
  Font: ['font'],
  Img: ['image'],
  Media: ['media'],
  Socket: ['websocket'],
};

const GROUPED = Object.values(TYPE_GROUPS).flat();

export const KINDS: Readonly<Record<string, RowFilter>> = {
  All: () => true,
  ...Object.fromEntries(
    Object.entries(TYPE_GROUPS).map(([name, types]) => [
      name,
      ({ type }: Filterable) => types.includes(type),
    ]),
  ),
  Function: isCall,
  Other: (row) => !GROUPED.includes(row.type) && !isCall(row),
  Faulted: ({ effects }) => effects !== undefined,
};

/** Each word must be in the method, URL, status, error or operation; one that starts with "-" must not. `status:5` is any 5xx. */
export function rowFilter(text: string, kind: string): RowFilter {
  const isKind = KINDS[kind] ?? (() => true);
  const terms = text
    .split(/\s+/)
    .filter((word) => word !== '' && word !== '-')
    .map(toTerm);
  return (row) => isKind(row) && terms.every((term) => term(row));
}

function toTerm(word: string): RowFilter {
  const wanted = !word.startsWith('-');
  const text = (wanted ? word : word.slice(1)).toWellFormed();
  if (text.startsWith('status:'))
    return ({ status }) => String(status).startsWith(text.slice('status:'.length)) === wanted;
  const spellings = [...new Set([text, encodeURI(text)])].map((each) =>
    each.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
  );
  const pattern = new RegExp(spellings.join('|'), 'i');
  const has = (value: string | undefined): boolean => value !== undefined && pattern.test(value);
  return ({ url, method, status, error, operations }) =>
    (has(url) ||
      has(method) ||
      String(status) === text ||
      has(error) ||
      operations?.names.some(has) === true) === wanted;
}
