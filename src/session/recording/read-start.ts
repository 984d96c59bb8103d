import * as v from 'valibot';
import { logFailure } from '../../base/debug-log.ts';
import { within } from '../../base/timers.ts';
import type { Connection } from '../../network/cdp/connection.ts';
import type { PageDocument } from '../../network/cdp/documents.ts';
import { SCOPE_GONE } from '../../network/gate/gate-handle.ts';
import { flushEvents, type ProtocolPort } from '../../network/protocol.ts';
import { REPLAY_PREFIX } from '../../network/session/private-cookies.ts';
import {
  EnvironmentSchema,
  isForHost,
  OriginStateSchema,
  type StartState,
} from '../../network/session/start-state.ts';
import { PAGE_GAPS, taskSource } from '../../network/session/wire.ts';
import { PAGE_GAP_TEXTS } from './gaps.ts';

const READ_MS = 10_000;

const ReadingSchema = v.object({
  environment: EnvironmentSchema,
  state: v.omit(OriginStateSchema, ['origin']),
  gaps: v.array(v.picklist(PAGE_GAPS)),
});

/** What each origin in the tab has stored now. `Runtime` has to be enabled. */
export async function readStart(
  gateSource: string,
  { port, documents }: Connection,
): Promise<{ start: StartState; gaps: string[] }> {
  await flushEvents(port);
  const all = documents.all();
  const top = all.find(({ frameId }) => frameId === documents.topFrameId);
  // The top frame last, so that it is the one to speak for its origin.
  const byOrigin = new Map([...all, ...(top ? [top] : [])].map((document) => [document.origin, document]));
  const start: StartState = { cookies: [], origins: [] };
  const gaps: string[] = [];
  for (const [origin, document] of byOrigin) {
    const isSite = origin.startsWith('http');
    if (!isSite && document !== top) continue;
    const reading = await read(gateSource, port, document);
    if (document === top) start.environment = reading?.environment;
    if (!isSite) continue;
    if (reading) start.origins.push({ origin, ...reading.state });
    gaps.push(
      ...(reading?.gaps.map((gap) => PAGE_GAP_TEXTS[gap]) ?? [`The storage of ${origin} could not be read.`]),
    );
  }

  const hosts = start.origins.map(({ origin }) => new URL(origin).hostname);
  const { cookies } = hosts.length > 0 ? await port.send('Storage.getCookies', {}) : { cookies: [] };
  start.cookies = cookies
    .filter(
      ({ name, domain }) => !name.startsWith(REPLAY_PREFIX) && hosts.some((host) => isForHost(domain, host)),
    )
    .map(({ name, value, domain, path, httpOnly }) => ({ name, value, domain, path, httpOnly }));
  return { start, gaps };
}

/** In the page's own world, so it is checked like all else that a page says. */
async function read(
  gateSource: string,
  port: ProtocolPort,
  { sessionId, contextId }: PageDocument,
): Promise<v.InferOutput<typeof ReadingSchema> | undefined> {
  const expression = taskSource(gateSource, "{ kind: 'read' }");
  const reading = port
    .send(
      'Runtime.evaluate',
      { expression, uniqueContextId: contextId, awaitPromise: true, returnByValue: true, silent: true },
      sessionId,
    )
    .catch(logFailure('read a page’s storage', SCOPE_GONE));
  const parsed = v.safeParse(ReadingSchema, (await within(READ_MS, reading))?.result.value);
  return parsed.success ? parsed.output : undefined;
}
