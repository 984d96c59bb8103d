import { expect } from 'vitest';
import { HOLD, on, test } from '../support/fixtures.ts';

test.for(['request', 'response'])(
  'what a page sends while it is being replaced does not stay held (%s stage)',
  async (stage, { tab: { page, panel } }) => {
    await panel.arm(on('/late/*', { ...HOLD, stage }));
    for (let round = 0; round < 4; round++) {
      await page.evaluate(() => {
        let count = 0;
        const send = () => fetch(`/late/${count++}`, { method: 'POST' }).catch(() => {});
        send();
        addEventListener('beforeunload', () => setInterval(send, 2));
        addEventListener('pagehide', send);
      });
      await expect.poll(() => panel.held()).toEqual(['POST /late/0']);
      await page.reload();
      await panel.holds();
    }
  },
);

/** Chrome reports a request only when the task that made it ends. The length of that task is the subject here. */
function fetchAndKeepBusy(say) {
  fetch('/events')
    .then((response) => response.body.getReader().read())
    .then(({ value }) => say(new TextDecoder().decode(value)));
  for (const end = Date.now() + 2500; Date.now() < end; );
  say('idle');
}

test.for([
  ['page', `(${fetchAndKeepBusy})((text) => { window.said = text; })`],
  [
    'worker',
    'window.worker = new Worker("/worker.js"); worker.onmessage = ({ data }) => { window.said = data; }; 0',
  ],
])(
  'a stream held for a busy %s still streams on release',
  async ([, start], { tab: { page, panel }, server }) => {
    server.stream('/events', 'text/event-stream', 'data: 1\n\n');
    server.file('/worker.js', `(${fetchAndKeepBusy})(postMessage)`);
    await panel.arm(on('/events', { ...HOLD, stage: 'response' }));
    await page.evaluate(start);
    await expect.poll(() => page.evaluate('window.said')).toBe('idle');
    await panel.holds('GET /events');
    await panel.click('Release');
    await expect.poll(() => page.evaluate('window.said')).toBe('data: 1\n\n');
  },
);
