import path from 'node:path';
import { startDemo } from '../demo/server/server.ts';
import { hasDisplay, LOOPBACK_ONLY, launchBrowser } from '../src/node/launch.ts';
import { openPanel } from '../src/node/open-panel.ts';
import { takeTour } from './tour.ts';

const headless = !hasDisplay();
const demo = await startDemo();
console.log(`The demo is at ${demo.url}`);

const browser = await launchBrowser({
  headless,
  enableExtensions: true,
  defaultViewport: null,
  args: headless ? [LOOPBACK_ONLY] : ['--window-size=1500,900'],
});
browser.once('disconnected', () => void demo.close());

try {
  const extensionId = await browser.installExtension(path.resolve('dist/extension'));
  const [page = await browser.newPage()] = await browser.pages();
  await page.goto(demo.url);
  const { devtools, panel } = await openPanel(page, extensionId, headless ? 'undocked' : 'bottom');
  await page.reload();
  if (headless) {
    const files = await takeTour(page, devtools, panel, path.resolve('screenshots'));
    console.log(
      `There is no display, so Faultline ran headless and held one request. Screenshots:\n${files.join('\n')}`,
    );
    await browser.close();
  } else {
    console.log('Sign in, then press Block, Hold or Fail on a request. Close Chrome to stop.');
  }
} catch (error) {
  await browser.close();
  throw error;
}
