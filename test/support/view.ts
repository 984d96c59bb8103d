import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';

/** A panel or a popup, worked as a user would: by the names on its controls. */
export class View {
  constructor(frame, chrome) {
    this.frame = frame;
    this.chrome = chrome;
  }

  texts(selector) {
    return this.frame.$$eval(selector, (all) => all.map((element) => element.textContent.trim()));
  }

  async text(selector) {
    return (await this.texts(selector)).join('\n');
  }

  sees(selector, text) {
    return expect.poll(() => this.text(selector)).toContain(text);
  }

  /** Waits for the enabled control with this name, inside the last `within` that has the text `having`. */
  async find(
    name,
    {
      within = 'body',
      having = '',
      kinds = 'button, summary, input, select, textarea, a, [role=textbox]',
    } = {},
  ) {
    const search = (name, within, having, kinds) =>
      [
        ...([...document.querySelectorAll(within)]
          .findLast((scope) => scope.textContent.includes(having))
          ?.querySelectorAll(kinds) ?? []),
      ].findLast(
        (control) =>
          !control.disabled &&
          control.checkVisibility() &&
          (control.ariaLabel ?? control.labels?.[0]?.textContent ?? control.textContent).trim() === name,
      );
    return this.frame
      .waitForFunction(search, { polling: 20, timeout: 45_000 }, name, within, having, kinds)
      .catch((cause) => {
        throw new Error(`No "${name}" in ${within} ${having}`, { cause });
      });
  }

  /** A real click. Input crosses processes, so it is over only once the view has had it. */
  async click(name, scope) {
    await this.clickOn(await this.find(name, scope));
  }

  async clickOn(control) {
    // An editor that is still loading would move the control from under the pointer.
    await this.frame.waitForFunction(() => !document.querySelector('.editor:empty'), { polling: 20 });
    // Chrome routes input by what was last drawn, which can lag behind the layout.
    const isUnderPointer = async () => {
      await control.hover();
      return control.evaluate((element) => element.matches(':hover'));
    };
    await expect.poll(isUnderPointer).toBe(true);
    const click = await control.evaluateHandle((element) => ({
      arrived: new Promise((resolve) =>
        addEventListener('click', ({ target }) => resolve(element.contains(target)), {
          once: true,
          capture: true,
        }),
      ),
    }));
    await control.click();
    expect(await click.evaluate(({ arrived }) => arrived), 'the click reached its control').toBe(true);
  }

  async fill(name, text, scope) {
    const field = await this.find(name, { kinds: 'input, textarea, [role=textbox]', ...scope });
    await field.evaluate((element, text) => {
      element.focus();
      document.execCommand('selectAll');
      document.execCommand(text ? 'insertText' : 'delete', false, text);
    }, text);
    if (await field.evaluate((element) => element.isContentEditable)) {
      await expect
        .poll(() => field.evaluate((element) => element.textContent))
        .toBe(text.replaceAll('\n', ''));
    }
  }

  async choose(name, label) {
    const select = await this.find(name, { kinds: 'select' });
    await select.select(
      await select.evaluate(
        ({ options }, label) => [...options].find(({ text }) => text === label).value,
        label,
      ),
    );
  }

  /** The problem or hint under a field. */
  async noteOf(name) {
    const field = await this.find(name, { kinds: 'input, textarea' });
    return field.evaluate(
      (element) => document.getElementById(element.getAttribute('aria-describedby')).textContent,
    );
  }

  /** Gives the text of the file that `start` downloads. */
  async download(start, encoding = 'utf8') {
    const { downloads } = this.chrome;
    rmSync(downloads, { recursive: true, force: true });
    await start();
    const finished = () =>
      existsSync(downloads) ? readdirSync(downloads).filter((name) => !/^\.|\.crdownload$/.test(name)) : [];
    await expect.poll(finished).toHaveLength(1);
    return readFileSync(path.join(downloads, finished()[0]), encoding);
  }

  rules() {
    return this.texts('.rule .sentence');
  }

  held() {
    return this.texts('.held li .data');
  }

  holds(...requests) {
    return expect.poll(() => this.held()).toEqual(requests);
  }

  async isArmed() {
    return (await this.text('.master')) === 'Armed';
  }

  async flip(name) {
    const control = await this.find(name);
    const was = await control.evaluate((element) => element.ariaChecked);
    await this.clickOn(control);
    await expect.poll(() => control.evaluate((element) => element.ariaChecked)).not.toBe(was);
  }

  async setArmed(armed) {
    if ((await this.isArmed()) !== armed) await this.flip('Faults in this tab');
  }
}
