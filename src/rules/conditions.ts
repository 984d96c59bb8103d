import * as v from 'valibot';
import { dictionary, fields } from '../base/schemas.ts';
import { plural } from '../base/words.ts';
import { HeaderName, HeaderValue, Origin } from './http-schemas.ts';
import { describeThrottling, THROTTLING_FIELDS } from './throttling.ts';

/** What holds for a whole tab, rather than for the requests that a rule matches. */
export const CONDITION_FIELDS = {
  offline: v.optional(v.boolean()),
  throttling: v.optional(fields(THROTTLING_FIELDS)),
  userAgent: v.optional(HeaderValue),
  headers: v.optional(dictionary(HeaderName, HeaderValue)),
  credentials: v.optional(
    fields({ username: HeaderValue, password: HeaderValue, origin: v.optional(Origin) }),
  ),
  cacheDisabled: v.optional(v.boolean()),
  bypassServiceWorker: v.optional(v.boolean()),
};

export const ConditionsSchema = fields(CONDITION_FIELDS);
export type Conditions = v.InferOutput<typeof ConditionsSchema>;

/** A few words for each condition that is set. */
export function describeConditions(conditions: Conditions): string[] {
  const headerCount = Object.keys(conditions.headers ?? {}).length;
  return [
    conditions.offline && 'Offline',
    conditions.throttling && `Throttled to ${describeThrottling(conditions.throttling)}`,
    conditions.userAgent && 'Custom user agent',
    headerCount > 0 && plural(headerCount, 'extra header'),
    conditions.credentials && `HTTP credentials for ${conditions.credentials.username}`,
    conditions.cacheDisabled && 'Cache off',
    conditions.bypassServiceWorker && 'Service worker bypassed',
  ].filter((words): words is string => Boolean(words));
}

export function hasConditions(conditions: Conditions): boolean {
  return describeConditions(conditions).length > 0;
}
