import { expect } from 'vitest';
import { expectAccessible } from './accessibility.ts';

/** These two have both themes and both layouts. The other pairings are only for the eye. */
const LOOKS = [
  'light 1280x520',
  'dark 400x280',
  ...(process.env.SCREENSHOTS ? ['dark 1280x520', 'light 400x640'] : []),
];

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

/** Checks the screen that is showing, in every look. With SCREENSHOTS set to a folder, it also saves pictures. */
export async function checkLooks(panel, name) {
  for (const look of LOOKS) {
    await apply(panel, look);
    if (process.env.SCREENSHOTS)
      await panel.devtools.screenshot({
        path: `${process.env.SCREENSHOTS}/${name}-${look.replace(' ', '-')}.png`,
      });
    await expectAccessible(panel.frame);
    const overflowing = await panel.frame.evaluate(() =>
      [...document.querySelectorAll('html, .toolbar, dialog')]
        .filter((box) => box.scrollWidth > box.clientWidth)
        .map((box) => box.className),
    );
    expect(overflowing, `${name}, ${look}`).toEqual([]);
  }
  await apply(panel, 'light 1280x800');
}
