import * as v from 'valibot';
import { Double } from '../../base/schemas.ts';
import { Origin } from '../../rules/http-schemas.ts';

const Items = v.optional(v.array(v.object({ name: v.string(), value: v.string() })), []);
const KeyPath = v.union([v.string(), v.array(v.string())]);

const StoreSchema = v.object({
  name: v.string(),
  keyPath: v.optional(KeyPath),
  autoIncrement: v.boolean(),
  /** The last key that it has handed out. */
  lastKey: v.optional(Double),
  indexes: v.array(
    v.object({ name: v.string(), keyPath: KeyPath, unique: v.boolean(), multiEntry: v.boolean() }),
  ),
  /** What JSON cannot hold is written as `{ "$type": … }`. */
  records: v.array(v.object({ key: v.optional(v.unknown()), value: v.optional(v.unknown()) })),
});

const DatabaseSchema = v.object({ name: v.string(), version: Double, stores: v.array(StoreSchema) });

export const OriginStateSchema = v.object({
  origin: Origin,
  localStorage: Items,
  sessionStorage: Items,
  indexedDB: v.optional(v.array(DatabaseSchema), []),
});

const CookieSchema = v.object({
  name: v.string(),
  value: v.string(),
  /** With a leading dot if it is for subdomains too. */
  domain: v.string(),
  path: v.string(),
  httpOnly: v.boolean(),
});

export const EnvironmentSchema = v.object({
  locale: v.string(),
  languages: v.array(v.string()),
  timeZone: v.string(),
  colorScheme: v.picklist(['light', 'dark']),
});

/** What a page had when its recording began. */
export const START_FIELDS = {
  environment: v.optional(EnvironmentSchema),
  cookies: v.array(CookieSchema),
  origins: v.array(OriginStateSchema),
};

export type StoredStore = v.InferOutput<typeof StoreSchema>;
export type StoredDatabase = v.InferOutput<typeof DatabaseSchema>;
export type OriginState = v.InferOutput<typeof OriginStateSchema>;
export type StoredCookie = v.InferOutput<typeof CookieSchema>;
export type Environment = v.InferOutput<typeof EnvironmentSchema>;
export type StartState = v.InferOutput<v.ObjectSchema<typeof START_FIELDS, undefined>>;

export function isForHost(cookieDomain: string, host: string): boolean {
  return cookieDomain.startsWith('.') ? `.${host}`.endsWith(cookieDomain) : host === cookieDomain;
}
