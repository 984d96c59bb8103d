import { expect } from 'vitest';
import { onMessages, serveConnections } from '../support/connections.ts';
import { BLOCK, test } from '../support/fixtures.ts';
import { alternate, report } from './measure.ts';

const COUNT = 10_000;
const MESSAGES = Array.from({ length: COUNT }, (_, index) =>
  JSON.stringify({ type: 'tick', index, text: 'lorem ipsum '.repeat(6) }),
);

/** Runs in the page. Gives the milliseconds from opening a connection until its last message has been parsed. */
async function receiveAll(kind, url, count) {
  const started = performance.now();
  let got = 0;
  const take = (text) => JSON.parse(text).index === got && ++got === count;
  if (kind === 'events') {
    let rest = '';
    for await (const text of (await fetch(url, { method: 'POST' })).body.pipeThrough(
      new TextDecoderStream(),
    )) {
      const events = (rest + text).split('\n\n');
      rest = events.pop();
      if (events.some((event) => take(event.slice(event.indexOf('{'))))) break;
    }
  } else {
    const target = kind === 'socket' ? new WebSocket(url) : new EventSource(url);
    await new Promise((resolve) => target.addEventListener('message', ({ data }) => take(data) && resolve()));
    target.close();
  }
  return performance.now() - started;
}

test.for(['socket', 'source', 'events'])(
  '10,000 messages that a rule does not match, over a %s',
  async (kind, { tab: { page }, panel, server }) => {
    const path = `/${kind}`;
    serveConnections(server, path, kind, (end) => end.say(...MESSAGES));
    await panel.arm(onMessages(path, BLOCK, { body: { type: 'typing' } }));
    const side = (isArmed) => async () => {
      await panel.setArmed(isArmed);
      await page.reload();
      const ms = await page.evaluate(receiveAll, kind, server.origin + path, COUNT);
      // The worker must have caught up before the next round.
      await expect.poll(async () => (await panel.rows()).at(-1).status).toMatch(/^(101|200)/);
      await panel.click('Clear');
      return ms;
    };
    const [armed, listing] = await alternate([side(true), side(false)], 15);
    report(`10,000 unmatched messages over a ${kind}, against the panel only listing`, armed, listing, 1.2);
  },
);
