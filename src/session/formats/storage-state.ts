import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { isJsonObject } from '../../base/json.ts';
import { parse } from '../../base/parse.ts';
import { Double } from '../../base/schemas.ts';
import {
  isForHost,
  type OriginState,
  OriginStateSchema,
  type StoredDatabase,
} from '../../network/session/start-state.ts';
import { eventsOf } from '../session.ts';
import { parseHar } from './har-file.ts';

const CookieSchema = v.object({
  name: v.string(),
  value: v.string(),
  domain: v.pipe(v.string(), v.nonEmpty('must not be empty')),
  path: v.optional(v.string(), '/'),
  /** In seconds. Below 0, it lasts as long as the browser. */
  expires: v.optional(Double),
  httpOnly: v.optional(v.boolean()),
  secure: v.optional(v.boolean()),
  sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None'])),
});

const Unknown = v.optional(v.unknown());
const KEY_PATHS = { keyPath: v.optional(v.string()), keyPathArray: v.optional(v.array(v.string())) };

const PlaywrightDatabase = v.object({
  name: v.string(),
  version: Double,
  stores: v.array(
    v.object({
      name: v.string(),
      autoIncrement: v.boolean(),
      ...KEY_PATHS,
      indexes: v.array(
        v.object({ name: v.string(), ...KEY_PATHS, unique: v.boolean(), multiEntry: v.boolean() }),
      ),
      records: v.array(
        v.object({ key: Unknown, keyEncoded: Unknown, value: Unknown, valueEncoded: Unknown }),
      ),
    }),
  ),
});

const PlaywrightSchema = v.object({
  cookies: v.optional(v.array(CookieSchema), []),
  origins: v.optional(
    v.array(
      v.object({ ...OriginStateSchema.entries, indexedDB: v.optional(v.array(PlaywrightDatabase), []) }),
    ),
    [],
  ),
});

/** What a browser has to have stored for a user to be signed in. */
export interface StorageState {
  cookies: v.InferOutput<typeof CookieSchema>[];
  origins: OriginState[];
}

/** Reads Playwright's `storageState`, or the start of a session, whose own origin is mapped to `site`. */
export function parseStorageState(data: unknown, site: string | undefined): StorageState {
  if (isJsonObject(data) && isJsonObject(data.log)) return stateOfSession(data, site);
  if (!isJsonObject(data) || !('cookies' in data || 'origins' in data))
    throw new InputError('This is neither a storage state of Playwright’s nor a session');
  const { cookies, origins } = parse(PlaywrightSchema, data);
  return {
    cookies,
    origins: origins.map((each) => ({ ...each, indexedDB: each.indexedDB.map(toDatabase) })),
  };
}

function stateOfSession(data: Parameters<typeof parseHar>[0], site: string | undefined): StorageState {
  const session = parseHar(data, 'session');
  const [{ cookies = [], origins = [] } = {}] = eventsOf(session, 'start');
  const stored = origins.flatMap((each) => [each.localStorage, each.sessionStorage, each.indexedDB].flat());
  if (cookies.length + stored.length === 0)
    throw new InputError(
      'This session has no cookies or storage. Sign in first, and then record one in the panel',
    );
  const [from, to] = [session.site, site ?? session.site].map((origin) => URL.parse(origin ?? ''));
  const isMoved = (domain: string): boolean =>
    from !== null && from?.hostname !== to?.hostname && isForHost(domain, from?.hostname ?? '');
  return {
    cookies: cookies.map((cookie) => ({
      ...cookie,
      domain: (isMoved(cookie.domain) && to?.hostname) || cookie.domain,
      secure: /^__(Secure|Host)-/.test(cookie.name),
    })),
    origins: origins.map((each) => ({
      ...each,
      origin: (each.origin === session.site && site) || each.origin,
    })),
  };
}

function toDatabase({ stores, ...database }: v.InferOutput<typeof PlaywrightDatabase>): StoredDatabase {
  return {
    ...database,
    stores: stores.map(({ name, autoIncrement, keyPath, keyPathArray, indexes, records }) => ({
      ...{ name, autoIncrement, keyPath: keyPathArray ?? keyPath },
      indexes: indexes.map(({ keyPathArray: several, ...index }) => ({
        ...index,
        keyPath: several ?? index.keyPath ?? '',
      })),
      records: records.map(({ key, keyEncoded, value, valueEncoded }) => ({
        key: keyEncoded === undefined ? key : fromEncoded(keyEncoded),
        value: valueEncoded === undefined ? value : fromEncoded(valueEncoded),
      })),
    })),
  };
}

/** From Playwright's way of writing what JSON cannot hold to a session's. */
function fromEncoded(value: unknown): unknown {
  if (!isJsonObject(value)) return value;
  const { a: items, o: fields, d: date, v: special, bi: digits } = value;
  if (Array.isArray(items)) return items.map(fromEncoded);
  if (Array.isArray(fields) && fields.every(isJsonObject))
    return {
      $type: 'Object',
      value: Object.fromEntries(fields.map((field) => [field.k, fromEncoded(field.v)])),
    };
  if (typeof date === 'string') return { $type: 'Date', value: Date.parse(date) };
  if (typeof digits === 'string') return { $type: 'bigint', value: digits };
  if (special === 'null') return null;
  if (typeof special === 'string')
    return { $type: special === 'undefined' ? special : 'number', value: special };
  throw new InputError(
    'Its IndexedDB has a value that is no object, list, date or number, which Faultline cannot restore',
  );
}
