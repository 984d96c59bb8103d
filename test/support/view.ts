import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, vi } from 'vitest';

/** Runs in the view. An editor that is still loading would move the control from under the pointer. */
function middleInView(control) {
  if (document.querySelector('.editor:empty')) return undefined;
  control.scrollIntoViewIfNeeded();
  const [{ x, y, width, height } = control.getBoundingClientRect()] = control.getClientRects();
  return { x: x + width / 2, y: y + height / 2 };
}

/** Runs in the view. The layout can shift under the pointer, so a click that misses is swallowed, to be aimed again. */
function guardClickIfHovered(control, { within = 'body', having = '' }) {
  if (!control.matches(':hover')) return false;
  const guarding = new AbortController();
  window.clickHit = new Promise((resolve) => {
    const guard = (event) => {
      // A list reuses its elements, so the control may belong to another row by now.
      const isHit =
        control.contains(event.target) && Boolean(control.closest(within)?.textContent.includes(having));
      if (!isHit) event.stopImmediatePropagation();
      if (!isHit) event.preventDefault();
      if (event.type === 'click') resolve(guarding.abort() ?? isHit);
      // No click follows if what was pressed has gone.
      if (event.type === 'pointerup') setTimeout(() => resolve(guarding.abort() ?? false));
    };
    for (const type of ['pointerdown', 'pointerup', 'click'])
      addEventListener(type, guard, { capture: true, signal: guarding.signal });
  });
  return true;
}

/** A panel or a popup, worked as a user would: by the names on its controls. */
export class View {
  constructor(frame, chrome) {
    this.frame = frame;
    this.chrome = chrome;
  }

  texts(selector) {
    // Not `$$eval`, which makes several round trips for each element, and this is polled.
    return this.frame.evaluate(
      (selector) => [...document.querySelectorAll(selector)].map((element) => element.textContent.trim()),
      selector,
    );
  }

  async text(selector) {
    return (await this.texts(selector)).join('\n');
  }

  async sees(selector, text) {
    await expect.poll(() => this.text(selector)).toContain(text);
    await this.whenApplied();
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
    const look = async () =>
      (await this.frame.evaluateHandle(search, name, within, having, kinds)).asElement();
    return vi.waitUntil(look, { interval: 25, timeout: 45_000 }).catch((cause) => {
      throw new Error(`No "${name}" in ${within} ${having}`, { cause });
    });
  }

  /** A real click. Input crosses processes, so it is over only once the view has had it. */
  click(name, scope) {
    return this.clickOn(() => this.find(name, scope), scope);
  }

  /** `find` is asked again at each try, since the view may have replaced the control. */
  async clickOn(find, scope = {}) {
    const { mouse } = this.frame.page?.() ?? this.frame;
    const tryClick = async () => {
      const control = await find();
      const [corner, middle] = await Promise.all([this.corner(), control.evaluate(middleInView)]);
      if (!middle) return false;
      await mouse.move(corner.x + middle.x, corner.y + middle.y);
      // Chrome routes input by what was last drawn, which can lag behind the layout.
      if (!(await control.evaluate(guardClickIfHovered, scope))) return false;
      await Promise.all([mouse.down(), mouse.up()]);
      return this.frame.evaluate('clickHit');
    };
    await expect.poll(tryClick, { message: 'the click reached its control' }).toBe(true);
  }

  /** Where the view starts in the page that takes its input. */
  async corner() {
    if (!this.frame.parentFrame?.()) return { x: 0, y: 0 };
    this.frameElement ??= await this.frame.frameElement();
    return this.frameElement.evaluate((element) => element.getBoundingClientRect().toJSON());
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
    // The options may still be loading.
    const look = () =>
      select.evaluate(
        ({ options }, label) => [...options].filter(({ text }) => text === label).map(({ value }) => value),
        label,
      );
    await expect.poll(look).not.toEqual([]);
    await select.select((await look())[0]);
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

  async rules() {
    const sentences = await this.texts('.rule .sentence');
    await this.whenApplied();
    return sentences;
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
    await this.clickOn(() => control);
    await expect.poll(() => control.evaluate((element) => element.ariaChecked)).not.toBe(was);
    await this.whenApplied();
  }

  /** A change is shown at once, and acts only when Chrome has it. */
  whenApplied() {
    return expect.poll(() => this.texts('.master[aria-busy=true]')).toEqual([]);
  }

  async setArmed(armed) {
    if ((await this.isArmed()) !== armed) await this.flip('Faults in this tab');
  }
}
