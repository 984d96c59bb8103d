import { expect } from 'vitest';
import { onMessages, serveConnections } from '../support/connections.ts';
import { BLOCK, test } from '../support/fixtures.ts';
import { alternate, percentile, report } from './measure.ts';

const COUNT = 10_000;
const MESSAGES = Array.from({ length: COUNT }, (_, index) =>
  JSON.stringify({ type: 'tick', index, text: 'lorem ipsum '.repeat(6) }),
);

/** Runs in the page. Gives the milliseconds that opening took, and sets `received`, which resolves on the last message. */
async function open(kind, url, count) {
  const started = performance.now();
  let got = 0;
  const take = (text) => JSON.parse(text).index === got && ++got === count;
  const read = async (body) => {
    let rest = '';
    for await (const text of body.pipeThrough(new TextDecoderStream())) {
      const events = (rest + text).split('\n\n');
      rest = events.pop();
      if (events.some((event) => take(event.slice(event.indexOf('{'))))) return Date.now();
    }
  };
  if (kind === 'events') globalThis.received = read((await fetch(url, { method: 'POST' })).body);
  else {
    const target = kind === 'socket' ? new WebSocket(url) : new EventSource(url);
    globalThis.received = new Promise((resolve) =>
      target.addEventListener('message', ({ data }) => take(data) && resolve(Date.now())),
    ).finally(() => target.close());
    await new Promise((resolve) => target.addEventListener('open', resolve));
  }
  return performance.now() - started;
}

test.for(['socket', 'source', 'events'])(
  '10,000 messages that a rule does not match, over a %s',
  async (kind, { tab: { page }, panel, server }) => {
    const path = `/${kind}`;
    const ends = serveConnections(server, path, kind);
    await panel.arm(onMessages(path, BLOCK, { body: { type: 'typing' } }));
    const openings = new Map([true, false].map((isArmed) => [isArmed, []]));
    const status = async () => (await panel.rows()).at(-1).status;
    const side = (isArmed) => async () => {
      await panel.setArmed(isArmed);
      await page.reload();
      openings.get(isArmed).push(await page.evaluate(open, kind, server.origin + path, COUNT));
      await expect.poll(status).toMatch(/^(101|200)/);
      const started = Date.now();
      ends.at(-1).say(...MESSAGES);
      const ms = (await page.evaluate('received')) - started;
      // The worker must have caught up before the next round.
      await panel.click('Clear');
      await expect.poll(() => panel.rows()).toEqual([]);
      return ms;
    };
    const [armed, listing] = await alternate([side(true), side(false)], 21);
    report(`10,000 unmatched messages over a ${kind}, against the panel only listing`, armed, listing, 1.2);
    const [gated, native] = [...openings.values()].map((times) => percentile(times, 0.5).toFixed(0));
    process.stdout.write(`BENCH opening that ${kind}: ${gated} against ${native} ms\n`);
  },
);
