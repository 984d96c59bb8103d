import { mkdtempSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { sendRules } from './arm.ts';
import { View } from './view.ts';

export const rulesFile = (rules) => JSON.stringify({ format: 'faultline.rules', version: 1, rules });

export class Panel extends View {
  constructor(frame, devtools, { chrome, page }) {
    super(frame, chrome);
    this.devtools = devtools;
    this.page = page;
  }

  /** Gives the message that the import ends with. */
  async import(content, name = 'rules.json', patience = undefined) {
    await this.dismissToast();
    const file = path.join(mkdtempSync(path.join(this.chrome.folder, 'import-')), name);
    writeFileSync(file, content);
    await (await this.frame.$('input[type=file][aria-label=Import]')).uploadFile(file);
    await expect.poll(() => this.text('.toast:not([aria-busy=true])'), patience).toContain(name);
    return this.text('.toast');
  }

  /** Resolves when the rules are live and shown. It is not an import, which would start a worker for each test. */
  async arm(...rules) {
    const before = (await this.rules()).length;
    await this.frame.evaluate(sendRules, null, new URL(this.page.url()).origin, rules);
    await expect.poll(async () => (await this.isArmed()) && (await this.rules()).length > before).toBe(true);
  }

  async dismissToast() {
    await this.frame.evaluate(() => document.querySelector('.toast [aria-label=Dismiss]')?.click());
    await expect.poll(() => this.text('.toast')).toBe('');
  }

  /** Closes what is open, switches the tab off and shows the requests. */
  async putAway() {
    // A test that fails while it records would otherwise fail all that share its tab.
    if (await this.text('.record.on')) {
      await this.click('Stop recording');
      await this.find('Record');
    }
    await this.frame.evaluate(() => {
      const buttons = [
        ...document.querySelectorAll(
          'dialog button, .notice button, .master [aria-checked=true], [aria-label="Close details"], [aria-label=Dismiss], .chips:not(.types) > [aria-pressed=true]',
        ),
      ];
      document.querySelector('[role=tab]').click();
      for (const button of buttons)
        if (
          button.closest('dialog')
            ? button.textContent === 'Cancel'
            : !/^(Reload|Open|Reconnect)\b/.test(button.textContent)
        )
          button.click();
    });
    await expect.poll(() => this.isArmed()).toBe(false);
    await this.whenApplied();
  }

  rows() {
    return this.frame.evaluate(() =>
      [...document.querySelectorAll('tbody .row')].map((row) => {
        const cell = (name) => row.querySelector(`.${name}`)?.textContent.trim();
        const tags = [...row.querySelectorAll('.tag')].map((tag) => tag.textContent);
        return {
          method: cell('method'),
          url: cell('name'),
          status: cell('status'),
          type: cell('type'),
          size: cell('size'),
          tags,
        };
      }),
    );
  }

  /** Each row of the Endpoints view as `GET /api/todos/:id`, with its other cells. */
  endpoints() {
    return this.frame.evaluate(() =>
      [...document.querySelectorAll('[aria-label=Endpoints] tbody .row')].map((row) => {
        const cell = (selector) => row.querySelector(selector)?.textContent.trim();
        return {
          name: `${cell('.method')} ${cell('.url > :first-child')}`,
          calls: Number(cell('.calls')),
          status: cell('.status'),
          time: cell('.usual-time'),
          tags: [...row.querySelectorAll('.tag')].map((tag) => tag.textContent),
        };
      }),
    );
  }

  hasEndpoints(...names) {
    return expect.poll(async () => (await this.endpoints()).map(({ name }) => name)).toEqual(names);
  }

  hasEndpoint(row) {
    return expect.poll(() => this.endpoints()).toContainEqual(expect.objectContaining(row));
  }

  /** Waits until just these toggles are pressed in the last `within` that has the text, and the rules are live. */
  async hasPressed(having, names, within = 'tbody .row') {
    const pressed = (within, having) =>
      [
        ...[...document.querySelectorAll(within)]
          .findLast((scope) => scope.textContent.includes(having))
          .querySelectorAll('[aria-pressed=true]'),
      ].map((button) => button.ariaLabel);
    await expect.poll(() => this.frame.evaluate(pressed, within, having)).toEqual(names);
    await this.whenApplied();
  }

  /** Gives the table the focus, and presses the keys. */
  async keysOnTable(...keys) {
    await (await this.frame.$('[role=grid]')).focus();
    for (const key of keys) await this.devtools.keyboard.press(key);
  }

  /** Runs `check` with DevTools at this size. */
  async atSize(width, height, check) {
    const resize = async (width, height) => {
      await this.devtools.setViewport({ width, height });
      await this.frame.waitForFunction((width) => innerWidth === width, { polling: 20 }, width);
    };
    await resize(width, height);
    await check().finally(() => resize(1280, 800));
  }

  async reload({ until = '.panel' } = {}) {
    await this.frame.evaluate('document.body.replaceChildren()');
    // The reload can overtake the answer.
    await this.frame.evaluate('location.reload()').catch((error) => {
      if (!/context was destroyed/.test(error.message)) throw error;
    });
    await this.frame.waitForSelector(until);
  }

  lists(row) {
    return expect.poll(() => this.rows()).toContainEqual(expect.objectContaining(row));
  }

  onRow(url, name) {
    return this.click(name, { within: 'tbody .row', having: url });
  }

  async fromRowMenu(url, ...names) {
    await this.onRow(url, 'More');
    for (const name of names) await this.click(name, { within: '.menu' });
  }

  async inspect(url, page) {
    const findCell = () =>
      this.frame.waitForFunction(
        (url) =>
          [...document.querySelectorAll('td .name')].findLast((each) => each.textContent.trim() === url),
        { polling: 20 },
        url,
      );
    await this.clickOn(findCell, { within: 'td.url', having: url });
    if (page) await this.click(page, { within: '.details header' });
  }

  /** Clicks a step, and gives how the run stands when it has come to rest. */
  async jump(scenario, step) {
    await this.click(step, { within: `.scenario[aria-label="${scenario}"]` });
    return this.atRest();
  }

  /** Gives `at <step>`, or `failed at <step>: <reason>`. */
  async atRest() {
    const resting = () =>
      document.querySelector('.run[aria-busy=false] [role=status]')?.lastChild &&
      [...document.querySelector('.run [role=status]').childNodes]
        .slice(1)
        .map((node) => node.textContent)
        .join('')
        .trim();
    const state = await (await this.frame.waitForFunction(resting, { polling: 10 })).jsonValue();
    return state.startsWith('failed') ? `${state}: ${await this.text('.scenario .failure')}` : state;
  }

  async submit(label) {
    await this.click(label, { within: 'dialog footer' });
    await expect.poll(() => this.text('dialog')).toBe('');
  }

  /** Gives the text that `start` copies. */
  async copied(start) {
    await this.dismissToast();
    await this.frame.evaluate(() =>
      addEventListener(
        'copy',
        ({ clipboardData }) => Object.assign(window, { copied: clipboardData.getData('text/plain') }),
        { once: true },
      ),
    );
    await start();
    await this.sees('.toast', 'Copied');
    return this.frame.evaluate('copied');
  }
}
