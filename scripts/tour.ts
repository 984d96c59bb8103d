import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import type { Frame, Page } from 'puppeteer-core';

/** Does the README's tour on the demo, and gives the paths of its screenshots. */
export async function takeTour(page: Page, devtools: Page, panel: Frame, folder: string): Promise<string[]> {
  await page.setViewport({ width: 900, height: 620 });
  await devtools.setViewport({ width: 1200, height: 440 });
  await page.locator('::-p-aria(Sign in[role="button"])').click();

  await page.locator('::-p-text(Plan my day)').click();
  await page.waitForSelector('.plan p + button');
  await panel
    .locator('::-p-xpath(//tr[td[contains(@title, "/api/plan")]]//button[@aria-label="More"])')
    .click();
  await panel.locator('.menu ::-p-text(Cut after N messages)').click();
  await panel.locator('dialog footer ::-p-text(Save)').click();
  await panel.waitForSelector('.toast');
  await page.locator('::-p-text(Plan my day)').click();
  await page.waitForSelector('.plan .unfinished');

  const lastTodo = '.todos li:last-child input';
  await page.locator(lastTodo).click();
  await panel.locator('button::-p-text(Endpoints)').click();
  const row = '//table[@aria-label="Endpoints"]//tr[*[2]="PUT"][*[4]="200"]';
  await panel.locator(`::-p-xpath(${row}//button[@aria-label="Hold"])`).click();
  await panel.waitForFunction(`document.querySelector('.toast')?.textContent.startsWith('Hold')`);
  await page.locator(lastTodo).click();
  await panel.waitForSelector('.held');
  await panel.waitForSelector('.row.waiting');

  await mkdir(folder, { recursive: true });
  const [app, tools] = [path.join(folder, 'app.png'), path.join(folder, 'panel.png')];
  await page.screenshot({ path: app });
  await devtools.screenshot({ path: tools });
  return [app, tools];
}
