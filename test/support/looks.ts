import { expect } from 'vitest';
import { expectAccessible } from './accessibility.ts';

export const LOOKS = ['light 1280x520', 'dark 1280x520', 'light 400x640', 'dark 400x280'];

async function apply({ devtools, frame }, look) {
  const [theme, width, height] = look.split(/[ x]/);
  await devtools.setViewport({ width: Number(width), height: Number(height) });
  await devtools.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: theme }]);
  await frame.waitForFunction(
    (theme, width) => innerWidth === width && document.documentElement.style.colorScheme === theme,
    { polling: 20 },
    theme,
    Number(width),
  );
  await frame.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
}

/** Gives the check for one screen in that look. With SCREENSHOTS set to a folder, it also saves a picture. */
export async function showAs(panel, look) {
  await apply(panel, look);
  return async (name) => {
    if (process.env.SCREENSHOTS)
      await panel.devtools.screenshot({
        path: `${process.env.SCREENSHOTS}/${name}-${look.replace(' ', '-')}.png`,
      });
    await expectAccessible(panel.frame);
    const overflowing = await panel.frame.$$eval('html, .toolbar, dialog', (all) =>
      all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className),
    );
    expect(overflowing).toEqual([]);
  };
}

export const showAsUsual = (panel) => apply(panel, 'light 1280x800');

/** Checks the screen that is showing, in every look. */
export async function checkLooks(panel, name) {
  for (const look of LOOKS) await (await showAs(panel, look))(name);
  await showAsUsual(panel);
}
