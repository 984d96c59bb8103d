import { CALL_METHOD, callNameOf } from '../calls.ts';
import type { HttpRequest, NetworkType } from '../http.ts';
import type { Match } from '../match-schema.ts';
import { originsOf } from '../url-pattern.ts';
import { isOperationName } from './graphql.ts';
import { coversPath } from './id-folder.ts';
import { type OperationKind, type Operations, operationOf, operationsOf, pathOfKind } from './operations.ts';

/** What a developer means by one call of an API. The panel, the sweep and recorded waits all go by it. */
export interface Endpoint {
  /** Empty for any. */
  method: string;
  /** A pattern, as in a rule. */
  path: string;
  /** Without it, any origin. */
  origin?: string;
  kind?: OperationKind;
  operation?: string;
  /** The name of a `faultable` function, which has no path. */
  call?: string;
}

export interface Call extends Pick<HttpRequest, 'url' | 'method' | 'type'> {
  operations?: Operations;
}

/** A script may fetch the same path as one of these, as routers do with pages, and that is another endpoint. */
const FILE_TYPES: readonly NetworkType[] = ['document', 'script', 'stylesheet', 'image', 'font', 'media'];

export function toCall(request: HttpRequest): Call {
  return { ...request, operations: operationsOf(request) };
}

/** One for each operation of a batch. Their ids are not folded. */
export function endpointsOf({ url, method, operations }: Call): [Endpoint, ...Endpoint[]] {
  const call = callNameOf(url);
  if (call !== undefined) return [endpointOfFunction(call)];
  const { origin, pathname } = new URL(url);
  if (!operations) return [{ method, path: pathname, origin }];
  const { kind, names } = operations;
  const path = pathOfKind(kind, pathname);
  return names.map((operation) => ({ method, path, origin, kind, operation })) as [Endpoint, ...Endpoint[]];
}

export function endpointOfFunction(call: string): Endpoint {
  return { method: CALL_METHOD, path: '', call };
}

export function nameOf({ method, path, origin = '', operation, call }: Endpoint): string {
  if (call) return `${call}()`;
  return `${method} ${origin}${path}${operation ? ` ${operation}` : ''}`;
}

export function matchOf({ method, path, origin, kind, operation, call }: Endpoint): Match {
  if (call) return { call };
  const field = kind === 'GraphQL' && isOperationName(operation ?? '') ? 'graphql' : 'operation';
  return {
    path,
    ...(origin && { origin }),
    ...(method && { methods: [method] }),
    ...(operation && { [field]: operation }),
  };
}

/** The match for a call's own endpoint, whatever its query. For a batch, that of its first operation. */
export function matchEndpoint(call: Call): Match {
  const fileType = FILE_TYPES.find((type) => type === call.type);
  return { ...matchOf(endpointsOf(call)[0]), ...(fileType && { types: [fileType] }) };
}

/** For a mock, whose answer fits one batch or one page and no other. */
export function matchForMock(call: Call): Match {
  const match = matchOf(endpointsOf(call)[0]);
  return match.call ? match : { ...match, path: new URL(call.url).pathname };
}

/** Whether both are for one endpoint, and the first takes in all of the second, as `/todos/:id` does `/todos/7`. */
export function coversMatch(wide: Match, narrow: Match): boolean {
  const includes = (all: string[] = [], some: string[] = []): boolean =>
    all.length === 0 || (some.length > 0 && some.every((each) => all.includes(each)));
  const rest = ({ url, regex, query, headers, body, message, call }: Match): string =>
    JSON.stringify([url, regex, query, headers, body, message, call]);
  return (
    (wide.path ? coversPath(wide.path, narrow.path ?? '') : (operationOf(wide) ?? wide.call) !== undefined) &&
    operationOf(wide) === operationOf(narrow) &&
    includes(originsOf(wide), originsOf(narrow)) &&
    includes(wide.methods, narrow.methods) &&
    includes(wide.types, narrow.types) &&
    rest(wide) === rest(narrow)
  );
}
