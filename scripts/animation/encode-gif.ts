import gifenc from 'gifenc';
import { PNG } from 'pngjs';

export interface AnimationFrame {
  png: Uint8Array;
  ms: number;
}

const TRANSPARENT = 255;
const KEEP_FRAME = 1;

/** Each frame holds only the pixels that changed, which keeps the file small. */
export function encodeGif(frames: AnimationFrame[]): Uint8Array {
  const images = frames.map(({ png, ms }) => ({ ...PNG.sync.read(Buffer.from(png)), ms }));
  const palette = gifenc.quantize(new Uint8Array(Buffer.concat(images.map(({ data }) => data))), TRANSPARENT);
  const gif = gifenc.GIFEncoder();
  let before: Uint8Array | undefined;
  for (const { data, width, height, ms } of images) {
    const pixels = gifenc.applyPalette(new Uint8Array(data), palette);
    const changed = pixels.map((colour, index) => (before?.[index] === colour ? TRANSPARENT : colour));
    gif.writeFrame(changed, width, height, {
      palette: before ? undefined : palette,
      delay: ms,
      transparent: before !== undefined,
      transparentIndex: TRANSPARENT,
      dispose: KEEP_FRAME,
    });
    before = pixels;
  }
  gif.finish();
  return gif.bytes();
}
