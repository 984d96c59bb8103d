import { isJsonObject, tryParseJson } from '../../base/json.ts';
import { headerValue } from '../headers.ts';
import { API_TYPES, type HttpRequest } from '../http.ts';
import type { Match } from '../match-schema.ts';
import { operationLabels } from './graphql.ts';
import { jsonRpcMessages } from './json-rpc.ts';

interface OperationReader {
  /** The operations that the request runs; none if it is of another kind. */
  names(request: HttpRequest): string[];
  /** The pattern for every path that an operation travels on, if it is not only this one. */
  path?(pathname: string): string;
}

/**
 * The kinds of call that a method and a path do not tell apart. The first to find a name has the request.
 * A line here teaches the panel, rules, the sweep and replay a new kind.
 */
const KINDS = {
  'server action': {
    names: ({ headers }) => [headerValue(headers, 'next-action') || []].flat().map((id) => `action ${id}`),
    // Next.js posts an action to whichever page is showing.
    path: () => '/*',
  },
  'server component': { names: ({ headers }) => (headerValue(headers, 'rsc') === '1' ? ['RSC'] : []) },
  tRPC: { names: trpcProcedures, path: (pathname) => pathname.replace(/[^/]*$/, '*') },
  'JSON-RPC': {
    names: ({ body }) =>
      jsonRpcMessages(body).flatMap(({ method }) => (typeof method === 'string' ? method : [])),
  },
  GraphQL: { names: operationLabels },
} satisfies Record<string, OperationReader>;

export type OperationKind = keyof typeof KINDS;

export interface Operations {
  kind: OperationKind;
  /** More than one in a batch. */
  names: string[];
}

const READERS = Object.entries(KINDS) as [OperationKind, OperationReader][];
const LONGEST_NAME = 200;
const PROCEDURES = /^[\w$.-]+(,[\w$.-]+)*$/;

/** What a script's call asks for, where its path does not say. */
export function operationsOf(request: HttpRequest): Operations | undefined {
  if (!API_TYPES.includes(request.type)) return undefined;
  for (const [kind, reader] of READERS) {
    const names = new Set(
      reader
        .names(request)
        .map((name) => name.slice(0, LONGEST_NAME).trim())
        .filter(Boolean),
    );
    if (names.size > 0) return { kind, names: [...names] };
  }
  return undefined;
}

export function namesOfOperations(request: HttpRequest): string[] {
  return operationsOf(request)?.names ?? [];
}

export function operationOf({ graphql, operation }: Match): string | undefined {
  return graphql ?? operation;
}

export function pathOfKind(kind: OperationKind, pathname: string): string {
  const reader: OperationReader = KINDS[kind];
  return reader.path?.(pathname) ?? pathname;
}

/** The last segment lists them. A router can be mounted anywhere, so its parameters and headers count as signs too. */
function trpcProcedures({ url, headers }: HttpRequest): string[] {
  const hasHeader = headers.some(({ name }) => /^(x-)?trpc-/i.test(name));
  const parsed = hasHeader || /trpc\/|[?&](batch|input)=/.test(url) ? URL.parse(url) : null;
  if (!parsed) return [];
  const [mount, last = ''] = parsed.pathname.replace(/%2C/gi, ',').split('/').slice(-2);
  const input = tryParseJson(parsed.searchParams.get('input') ?? undefined);
  const signs = [
    parsed.pathname.includes('/trpc/'),
    parsed.searchParams.get('batch') === '1',
    isJsonObject(input),
    /[.,]/.test(last),
  ];
  const isTrpc = hasHeader || mount?.endsWith('trpc') || signs.filter(Boolean).length > 1;
  return isTrpc && PROCEDURES.test(last) ? last.split(',') : [];
}
