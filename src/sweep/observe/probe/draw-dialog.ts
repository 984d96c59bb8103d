import type { Box } from './wire.ts';

const STYLE = `all: initial; position: fixed; top: 16px; left: calc(50% - 220px); box-sizing: border-box; width: 440px;
  padding: 16px 20px; border: 1px solid #767676; border-radius: 8px; background: #fff; box-shadow: 0 4px 16px #0006;
  color: #1f1f1f; font: 14px / 1.5 system-ui, sans-serif; white-space: pre-wrap; overflow-wrap: anywhere`;

let drawn: HTMLElement | undefined;

export function drawDialog(text?: string): Box | undefined {
  drawn?.remove();
  drawn = undefined;
  if (text === undefined) return undefined;
  drawn = Object.assign(document.createElement('div'), {
    popover: 'manual',
    textContent: `The page had Chrome show this:\n${text}`,
  });
  drawn.style.cssText = STYLE;
  document.documentElement.append(drawn);
  drawn.showPopover();
  const { left, top, width, height } = drawn.getBoundingClientRect();
  return [left + scrollX, top + scrollY, width, height];
}
