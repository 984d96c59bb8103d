import { InputError } from '../../base/errors.ts';
import { type Endpoint, nameOf } from '../../rules/endpoints/endpoint.ts';
import { coversPath } from '../../rules/endpoints/id-folder.ts';
import { SWEEP_FAULT_NAMES, type SweepFault } from './faults.ts';
import type { FoundEndpoint } from './find-endpoints.ts';

type Choosable = Pick<FoundEndpoint, 'leftOut' | 'skipped'>;

export interface EndpointChoice {
  /** Only these, whether they would be left out or not. */
  include?: readonly string[];
  exclude?: readonly string[];
  faults?: readonly SweepFault[];
}

/** Those to sweep, and a sentence on each `exclude` that names none. An `include` that names none is an error. */
export function chooseEndpoints(
  found: readonly FoundEndpoint[],
  { include = [], exclude = [], faults = [] }: EndpointChoice,
): { chosen: FoundEndpoint[]; notices: string[] } {
  const unknown = include.find((pattern) => namedBy(pattern, found).length === 0);
  if (unknown !== undefined) {
    const names = found.map(({ endpoint }) => nameOf(endpoint)).join(', ') || 'none';
    throw new InputError(`"${unknown}" matches no endpoint. There are: ${names}`);
  }
  const included = new Set(include.flatMap((pattern) => namedBy(pattern, found)));
  const excluded = new Set(exclude.flatMap((pattern) => namedBy(pattern, found)));
  return {
    chosen: found.flatMap((each) => {
      if (excluded.has(each)) return [];
      if (include.length > 0) return included.has(each) ? each : [];
      if (!each.leftOut) return each;
      return faults.includes('cut') && isConnection(each) ? onlyToCut(each) : [];
    }),
    notices: exclude
      .filter((pattern) => namedBy(pattern, found).length === 0)
      .map((pattern) => `"${pattern}" matches no endpoint, so it excludes nothing.`),
  };
}

/** What the panel has ticked, by places in the list of all. */
export type Places = Record<'endpoints' | 'connections', readonly number[]>;

export function chooseByPlace<Found extends Choosable>(
  all: readonly Found[],
  { endpoints, connections }: Places,
): Found[] {
  return all.flatMap((found, place) => {
    if (endpoints.includes(place)) return found;
    return connections.includes(place) ? onlyToCut(found) : [];
  });
}

/** A socket or a subscription, which is left out of all faults but `cut`. */
export function isConnection({ leftOut, skipped }: Choosable): boolean {
  return leftOut === 'transport' && !skipped.includes('cut');
}

function onlyToCut<Found extends Choosable>(found: Found): Found {
  return { ...found, leftOut: undefined, skipped: SWEEP_FAULT_NAMES.filter((fault) => fault !== 'cut') };
}

/** A socket or a form is not even listed, unless one of the faults can do something to it. */
export function isWorthListing({ skipped }: Choosable, faults: readonly SweepFault[]): boolean {
  return ['offline' as const, ...faults].some((fault) => !skipped.includes(fault));
}

/** Those whose whole name, path or operation fits. Failing that, those that contain it. */
function namedBy(pattern: string, found: readonly FoundEndpoint[]): FoundEndpoint[] {
  const source = pattern
    .trim()
    .split(/\*+/)
    .map((text) => text.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'))
    .join('.*');
  const [whole, part] = [new RegExp(`^${source}$`, 'i'), new RegExp(source, 'i')];
  const [, method, path = ''] = /^(?:(\w+) +)?(.*)$/s.exec(pattern.trim()) ?? [];
  const isCall = (endpoint: Endpoint): boolean =>
    (!method || method.toUpperCase() === endpoint.method) && coversPath(endpoint.path, path);
  const exact = found.filter(
    ({ endpoint }) => isCall(endpoint) || spellingsOf(endpoint).some((name) => whole.test(name)),
  );
  return exact.length > 0 ? exact : found.filter(({ endpoint }) => part.test(nameOf(endpoint)));
}

function spellingsOf(endpoint: Endpoint): string[] {
  const { method, path, origin = '', operation } = endpoint;
  return [nameOf(endpoint), path, origin + path, `${method} ${path}`, ...(operation ? [operation] : [])];
}
