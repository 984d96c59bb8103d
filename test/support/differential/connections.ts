import { expect } from 'vitest';
import { KINDS, onMessages, serveConnections } from '../connections.ts';

/** What a server does after two messages, and the action that does the same in the place of a third. */
const FAULTS = {
  cut: { real: (end) => end.cut(), action: { type: 'fail' } },
  close: { real: (end) => end.close(4001, 'bye'), action: { type: 'close', code: 4001, reason: 'bye' } },
  'server-error': { real: (end) => end.close(1011), action: { type: 'close', code: 1011 } },
  stall: { real: () => {}, action: { type: 'hold' } },
  // A rule is there, and matches nothing.
  unmatched: { real: (end) => end.say('third') && end.close(1000), action: { type: 'block' }, body: 'never' },
};

const TRIALS = KINDS.flatMap((kind) => Object.keys(FAULTS).map((fault) => ({ kind, fault }))).filter(
  ({ kind, fault }) => kind === 'socket' || fault !== 'server-error',
);

export const CONNECTION_RULES = TRIALS.map(({ kind, fault }) =>
  onMessages(`/ruled/${kind}/${fault}`, FAULTS[fault].action, { body: FAULTS[fault].body ?? 'third' }),
);

/** Runs in the page, and notes all that script can tell of a connection. */
function observeConnection(kind, url) {
  const seen = [];
  const attempt = (work) => {
    try {
      return work();
    } catch (error) {
      return `${error.name}: ${error.message}`;
    }
  };
  if (kind === 'socket' || kind === 'source') {
    const Class = kind === 'socket' ? WebSocket : EventSource;
    const target = kind === 'socket' ? new WebSocket(url, ['chat']) : new EventSource(url);
    const state = () =>
      ['readyState', 'protocol', 'bufferedAmount', 'binaryType', 'withCredentials', 'url'].map(
        (name) => target[name],
      );
    seen.push([
      target instanceof Class,
      target.constructor === Class,
      `${target}`,
      state(),
      attempt(() => target.send?.('early')),
    ]);
    for (const type of ['open', 'message', 'error', 'close'])
      target.addEventListener(type, (event) => {
        const { data, origin, lastEventId, code, reason, wasClean } = event;
        seen.push([
          `${event}`,
          type,
          event.target === target,
          data,
          origin,
          lastEventId,
          code,
          reason,
          wasClean,
          state(),
        ]);
      });
    const stop = () => {
      seen.push([attempt(() => target.close(1011)), attempt(() => target.send?.('é')), state()]);
      target.close();
      seen.push(target.readyState);
    };
    return { seen, stop };
  }
  const controller = new AbortController();
  const read = async () => {
    const response = await fetch(url, { method: 'POST', signal: controller.signal });
    const { status, statusText, ok, type, redirected, bodyUsed, headers } = response;
    seen.push([
      response instanceof Response,
      response.url,
      status,
      statusText,
      ok,
      type,
      redirected,
      bodyUsed,
      headers.get('content-type'),
    ]);
    const reader = response.body.getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read())
      seen.push([`${chunk.value.constructor.name}`, new TextDecoder().decode(chunk.value)]);
    seen.push('done');
  };
  const reading = read().catch((error) => seen.push(`${error.name}: ${error.message}`));
  return { seen, stop: () => controller.abort() ?? reading };
}

/** Gives, for each trial, what the page saw of the real server, or of one that says a third message under the rules. */
export async function observeConnections(page, server, side, whenStalled = async () => {}) {
  const observe = async ({ kind, fault }) => {
    const path = `/${side}/${kind}/${fault}`;
    const ends = serveConnections(server, path, kind);
    const client = await page.evaluateHandle(observeConnection, kind, server.origin + path);
    const seen = () => client.evaluate(({ seen }) => JSON.stringify(seen));
    const end = await ends.nth(0);
    for (const word of ['first', 'second']) {
      end.say(word);
      await expect.poll(seen).toContain(word);
    }
    if (side === 'real' || fault === 'unmatched') FAULTS[fault].real(end);
    else end.say('third');
    const ending = { socket: /"close"/, source: /"error".*"open"/ }[kind] ?? /done|TypeError/;
    await (fault === 'stall' ? whenStalled() : expect.poll(seen).toMatch(ending));
    // One snapshot, since a socket that was still open goes on to close.
    const all = await client.evaluate(async ({ seen, stop }) => {
      await stop();
      return JSON.stringify(seen);
    });
    await expect.poll(() => ends.every(({ closed }) => closed)).toBe(true);
    return {
      kind,
      fault,
      seen: JSON.parse(all.replaceAll(`/${side}/`, '/')),
      resumedFrom: ends[1]?.headers['last-event-id'],
    };
  };
  const observed = [];
  for (const trial of TRIALS) observed.push(await observe(trial));
  return observed;
}
