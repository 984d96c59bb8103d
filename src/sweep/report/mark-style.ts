import type { MarkedPicture } from '../judge/results.ts';
import type { Box } from '../observe/probe/wire.ts';

/** Places a mark over its picture, at whatever size that is shown. */
export function markStyle([left, top, width, height]: Box, picture: MarkedPicture): string {
  const share = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;
  return `left: ${share(left, picture.width)}; top: ${share(top, picture.height)}; width: ${share(width, picture.width)}; height: ${share(height, picture.height)}`;
}
