import path from 'node:path';
import { startDemo } from '../demo/server/server.ts';
import { hasDisplay, LOOPBACK_ONLY } from '../src/node/launch.ts';
import { openWithPanel } from '../src/node/open-panel.ts';
import { takeTour } from './tour.ts';

const headless = !hasDisplay();
const demo = await startDemo();
console.log(`The demo is at ${demo.url}`);

const { page, devtools, panel } = await openWithPanel(
  demo.url,
  path.resolve('dist/extension'),
  headless ? { args: [LOOPBACK_ONLY] } : { headless },
);
page.browser().once('disconnected', () => void demo.close());

if (headless) {
  const files = await takeTour(page, devtools, panel, path.resolve('screenshots')).finally(() =>
    page.browser().close(),
  );
  console.log(
    `There is no display, so Faultline ran headless and held one request. Screenshots:\n${files.join('\n')}`,
  );
} else {
  console.log('Sign in, then press Block, Hold or Fail on a request. Close Chrome to stop.');
}
