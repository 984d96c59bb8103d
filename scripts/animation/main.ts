import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Frame } from 'puppeteer-core';
import { startDemo } from '../../demo/server/server.ts';
import { LOOPBACK_ONLY } from '../../src/node/launch.ts';
import { openWithPanel } from '../../src/node/open-panel.ts';
import { encodeGif } from './encode-gif.ts';
import { ScreenRecorder } from './screen-recorder.ts';

const [file = 'docs/images/tour.gif'] = process.argv.slice(2);
const LAST_TODO = '.todos li:last-child input';
const SAVE_ROW = '//table[@aria-label="Endpoints"]//tr[*[2]="PUT"]';

async function perform(screen: ScreenRecorder, app: Frame, panel: Frame): Promise<void> {
  await app.locator('::-p-aria(Sign in[role="button"])').click();
  await app.locator(LAST_TODO).click();
  await panel.locator('button::-p-text(Endpoints)').click();
  await panel.waitForSelector(`::-p-xpath(${SAVE_ROW}[*="200"])`);

  screen.caption = 'Hold an endpoint…';
  await screen.click(panel, `::-p-xpath(${SAVE_ROW}//button[@aria-label="Hold"])`);
  await panel.waitForSelector('.toast');
  await screen.click(app, LAST_TODO);
  await panel.waitForSelector('.held');
  await panel.locator('.toast [aria-label="Dismiss"]').click();
  screen.caption = '…and the loading state stays for as long as you like.';
  await screen.pause();

  screen.caption = 'Fail the request to see the error state.';
  await screen.click(panel, '.held button::-p-text(Fail)');
  await app.waitForSelector('::-p-text(Not saved)');
  await panel.waitForSelector('.held', { hidden: true });
  await screen.pause();

  screen.caption = 'A scenario takes the app to any state in one click.';
  await screen.click(panel, '.tabs ::-p-text(Scenarios)');
  await screen.click(panel, '.scenario[aria-label="todos/list"] button::-p-text(loading)');
  await app.waitForSelector('.skeleton');
  await panel.waitForSelector('.run[aria-busy=false]');
  await screen.pause();
}

const demo = await startDemo();
const { page, devtools, panel } = await openWithPanel(demo.url, path.resolve('dist/extension'), {
  args: [LOOPBACK_ONLY],
});
try {
  const screen = await ScreenRecorder.open(page, devtools);
  await perform(screen, page.mainFrame(), panel);
  writeFileSync(file, encodeGif(screen.frames));
  console.log(file);
} finally {
  await page.browser().close();
  await demo.close();
}
