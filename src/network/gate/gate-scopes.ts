import type { Match } from '../../rules/match-schema.ts';
import type { Documents } from '../cdp/documents.ts';
import { narrowestPatterns } from '../cdp/fetch-patterns.ts';
import type { Targets } from '../cdp/targets.ts';
import type { GateScope } from './gate-handle.ts';
import type { CallFilter } from './wire.ts';

/** Each document and dedicated worker of a tab. */
export function scopesOf({ documents, targets }: { documents: Documents; targets: Targets }): GateScope[] {
  const workers = targets
    .ofType('worker')
    .map(({ sessionId, url }) => ({ sessionId, origin: originOf(url) }));
  return [...documents.all(), ...workers];
}

export function keyOf({ sessionId, contextId }: GateScope): string {
  return `${sessionId} ${contextId}`;
}

export function originOf(url: string): string {
  return URL.parse(url)?.origin ?? '';
}

export function filtersOf(match: Match): CallFilter[] {
  return narrowestPatterns(match).map(({ runs }) => ({ runs, methods: match.methods }));
}

/** The source of a test, for a new document, of whether it belongs to the site that the rules were made for. */
export function isSiteSource(site: string | undefined): string {
  return `origin === ${site ? JSON.stringify(site) : '[origin, ...location.ancestorOrigins].at(-1)'}`;
}
