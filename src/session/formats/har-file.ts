import * as v from 'valibot';
import { isJsonObject, stringifyJson } from '../../base/json.ts';
import { parse, refuseNewerVersion } from '../../base/parse.ts';
import { Origin } from '../../rules/http-schemas.ts';
import { parseScenario } from '../../scenario/parse-scenario.ts';
import { type HarEntry, HarEntrySchema } from '../har.ts';
import { isReplayable, startOf, toHarBody, typeOf } from '../har-entry.ts';
import {
  EventTime,
  eventsOf,
  type Session,
  type SessionEvent,
  SessionEventSchema,
  StartEventSchema,
} from '../session.ts';
import { SESSION_VERSION } from '../version.ts';

const HarSchema = v.object({
  log: v.looseObject({
    entries: v.array(HarEntrySchema),
    _faultline: v.optional(
      v.object({
        version: v.literal(SESSION_VERSION),
        name: v.string(),
        site: v.optional(Origin),
        scenario: v.optional(v.unknown()),
        start: v.optional(v.omit(StartEventSchema, ['kind'])),
        actionTimes: v.optional(v.array(EventTime), []),
        events: v.array(SessionEventSchema),
      }),
    ),
  }),
});

export function parseHar(data: unknown, name: string): Session {
  if (isJsonObject(data) && isJsonObject(data.log)) refuseNewerVersion(data.log._faultline, SESSION_VERSION);
  const { entries, _faultline: own, ...foreign } = parse(HarSchema, data).log;
  entries.sort((one, other) => startOf(one) - startOf(other));
  const page = firstPage(entries);
  return {
    name: own?.name ?? name,
    site: own?.site ?? (page && new URL(page).origin),
    scenario: own?.scenario === undefined ? undefined : parseScenario(own.scenario),
    events: [
      ...(own?.start ? [{ kind: 'start', ...own.start } as const] : []),
      ...(own?.actionTimes ?? []).map((at) => ({ kind: 'action', at }) as const),
      ...(own?.events ?? []),
    ],
    ...{ foreign, entries },
  };
}

export function firstPage(entries: HarEntry[]): string | undefined {
  const usable = entries.filter(isReplayable);
  const pages = usable.filter((entry) => typeOf(entry) === 'document');
  return (pages.find(({ response }) => response.status === 200) ?? pages[0] ?? usable[0])?.request.url;
}

/** Brings in the bodies that Playwright keeps in files beside a HAR. A name that leads elsewhere is not followed. */
export async function embedBodies(
  { entries }: Session,
  readBeside: (name: string) => Promise<Uint8Array | undefined>,
): Promise<void> {
  for (const {
    response: { content, headers },
  } of entries) {
    const bytes =
      content._file && /^\w[\w.-]*$/.test(content._file) ? await readBeside(content._file) : undefined;
    if (bytes) Object.assign(content, toHarBody(bytes, headers), { _file: undefined });
  }
}

/** In pieces, so that no one string has to hold a large session. */
export function* writeHar({ name, site, scenario, foreign, entries, events }: Session): Generator<string> {
  const log = {
    creator: { name: 'Faultline', version: String(SESSION_VERSION) },
    ...foreign,
    version: '1.2',
    _faultline: { version: SESSION_VERSION, name, site, scenario, ...eventFields(events) },
  };
  yield `{"log":${stringifyJson(log).slice(0, -1)},"entries":[`;
  for (const [index, entry] of entries.entries())
    yield `${index > 0 ? ',' : ''}\n${stringifyJson(completed(entry), 0, withoutNulls)}`;
  yield '\n]}}\n';
}

/** Every session has these two kinds. A release that does not know them refuses such an event, and passes over a field. */
function eventFields(all: SessionEvent[]): object {
  const [start] = eventsOf({ events: all }, 'start');
  const actionTimes = eventsOf({ events: all }, 'action').map(({ at }) => at);
  return {
    start: start && { ...start, kind: undefined },
    actionTimes: actionTimes.length > 0 ? actionTimes : undefined,
    events: all.filter(({ kind }) => kind !== 'start' && kind !== 'action'),
  };
}

/** Adds what HAR 1.2 requires and a tool left out. */
function completed(entry: HarEntry): object {
  const common = { httpVersion: '', cookies: [], headersSize: -1, bodySize: -1 };
  const given = (fields: object): object =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value != null));
  return {
    timings: { send: 0, wait: entry.time, receive: 0 },
    ...given(entry),
    // Firefox's notes on its cache do not fit HAR's fields for them.
    cache: {},
    _cache: Object.keys(entry.cache ?? {}).length > 0 ? entry.cache : entry._cache,
    request: { ...common, queryString: [], ...given(entry.request) },
    response: { ...common, statusText: '', redirectURL: '', ...given(entry.response) },
  };
}

function withoutNulls(_key: string, value: unknown): unknown {
  return value ?? undefined;
}
