import type { Frame, Page } from 'puppeteer-core';
import type { AnimationFrame } from './encode-gif.ts';

const HEIGHT = 470;
const APP_WIDTH = 380;
const TOOLS_WIDTH = 620;
const CAPTION_HEIGHT = 44;
const AIM_MS = 1100;
const RESULT_MS = 1900;

const LAYOUT = `<body style="margin: 0; font: 17px/${CAPTION_HEIGHT}px system-ui">
  <p style="margin: 0; height: ${CAPTION_HEIGHT}px; text-align: center; color: #fff; background: #202124"></p>
  <div style="display: flex; position: relative">
    <img alt=""><img alt="" style="outline: 1px solid #aaa">
    <i style="position: absolute; width: 30px; height: 30px; translate: -50% -50%; border: 3px solid #e8710a; border-radius: 50%"></i>
  </div>`;

/** Takes pictures of an app and its DevTools side by side, under a caption, with a ring where the next click goes. */
export class ScreenRecorder {
  readonly frames: AnimationFrame[] = [];
  caption = '';

  private constructor(
    private readonly app: Page,
    private readonly devtools: Page,
    private readonly layout: Page,
  ) {}

  static async open(app: Page, devtools: Page): Promise<ScreenRecorder> {
    const layout = await app.browser().newPage({ type: 'window' });
    await layout.setViewport({ width: APP_WIDTH + TOOLS_WIDTH, height: CAPTION_HEIGHT + HEIGHT });
    await layout.setContent(LAYOUT);
    await app.setViewport({ width: APP_WIDTH, height: HEIGHT });
    await devtools.setViewport({ width: TOOLS_WIDTH, height: HEIGHT });
    return new ScreenRecorder(app, devtools, layout);
  }

  async click(frame: Frame, selector: string): Promise<void> {
    await frame.locator(selector).hover();
    const box = await (await frame.$(selector))?.boundingBox();
    if (!box) throw new Error(`${selector} is not on show`);
    const left = frame.page() === this.app ? 0 : APP_WIDTH;
    await this.#addFrame(AIM_MS, { x: left + box.x + box.width / 2, y: box.y + box.height / 2 });
    await frame.locator(selector).click();
  }

  pause(): Promise<void> {
    return this.#addFrame(RESULT_MS, { x: -100, y: 0 });
  }

  async #addFrame(ms: number, ring: { x: number; y: number }): Promise<void> {
    const pictures = [
      await this.app.screenshot({ encoding: 'base64' }),
      await this.devtools.screenshot({ encoding: 'base64' }),
    ];
    await this.layout.$eval('p', (line, caption) => line.replaceChildren(caption), this.caption);
    await this.layout.$eval('i', ({ style }, { x, y }) => style.setProperty('inset', `${y}px ${x}px`), ring);
    await this.layout.$$eval(
      'img',
      async (images, sources) => {
        for (const image of images) {
          image.src = `data:image/png;base64,${sources.shift()}`;
          await image.decode();
        }
      },
      pictures,
    );
    this.frames.push({ png: await this.layout.screenshot(), ms });
  }
}
