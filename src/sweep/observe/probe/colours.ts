type Rgba = [number, number, number, number];

const parsed = new Map<string, Rgba>();
let context: OffscreenCanvasRenderingContext2D | null | undefined;

/** By painting it, since a computed colour stays in the space that it was written in. */
function toRgba(colour: string): Rgba {
  const known = parsed.get(colour);
  if (known) return known;
  context ??= new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
  if (!context) return [0, 0, 0, 0];
  context.clearRect(0, 0, 1, 1);
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  const rgba = [...context.getImageData(0, 0, 1, 1).data] as Rgba;
  parsed.set(colour, rgba);
  return rgba;
}

/** From 0 to 1. */
export function alphaOf(colour: string): number {
  return toRgba(colour)[3] / 255;
}

/** Between crimson and amber, however pale: the colours of errors and warnings. */
export function isReddish(colour: string): boolean {
  const [red, green, blue, alpha] = toRgba(colour);
  const lowest = Math.min(green, blue);
  const chroma = red - lowest;
  if (alpha === 0 || red < Math.max(green, blue) || chroma < 10) return false;
  const hue = (60 * (green - blue)) / chroma;
  const saturation = chroma / (255 - Math.abs(red + lowest - 255));
  return hue > -25 && hue < 48 && saturation > 0.35;
}
