import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import WebSocket from 'ws';

/** The banner is part of Chrome's own interface, which these flags open to a protocol of its own. */
export const BANNER_FLAGS = [
  '--enable-ui-devtools=0',
  '--enable-features=ui-debug-tools-enable-synthetic-events',
];

const descendants = (node) => [node, ...(node.children ?? []).flatMap(descendants)];
const isA = (name) => (node) => node.attributes?.some((value) => value.includes(name));

/** Presses Cancel on the real "started debugging this browser" banner. */
export async function cancelBanner({ profile }) {
  const port = Number.parseInt(readFileSync(path.join(profile, 'UIDevToolsActivePort'), 'utf8'), 10);
  const socket = new WebSocket(`ws://127.0.0.1:${port}/0`);
  await once(socket, 'open');
  let serial = 0;
  const send = (method, params) =>
    new Promise((resolve, reject) => {
      const id = ++serial;
      socket.on('message', (data) => {
        const { id: answered, result, error } = JSON.parse(data);
        if (answered === id) error ? reject(new Error(error.message)) : resolve(result);
      });
      socket.send(JSON.stringify({ id, method, params }));
    });

  const { root } = await send('DOM.getDocument', {});
  const buttons = descendants(root)
    .filter(isA('ConfirmInfoBar'))
    .flatMap(descendants)
    .filter(isA('MdTextButton'));
  expect(buttons.length).toBeGreaterThan(0);
  for (const type of ['mousePressed', 'mouseReleased']) {
    await send('DOM.dispatchMouseEvent', {
      nodeId: buttons.at(-1).nodeId,
      event: { type, x: 5, y: 5, button: 'left', wheelDirection: 'none' },
    });
  }
  socket.close();
}
