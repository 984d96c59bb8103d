import type { PageSnapshot, VisibleNode } from '../observe/probe/wire.ts';
import { isContent, isText } from './nodes.ts';

/** Less than this is a logo or an icon. */
const LEAST_PICTURES = { count: 3, pixels: 50_000 };
/** A header starts no lower than this, and small print no further from the bottom. */
const EDGE_PIXELS = 100;
const VERSION = { pattern: /\d+\.\d+\.\d+/, mostTexts: 2 };

/** Whether a person would miss these nodes of the page. Nobody needs a message about a logo, or the version in a corner. */
export function wouldBeMissed(nodes: VisibleNode[], { title, area }: PageSnapshot): boolean {
  const pictures = nodes.filter(({ kind }) => kind === 'graphic');
  const pixels = pictures.reduce((sum, { box }) => sum + box[2] * box[3], 0);
  if (pictures.length >= LEAST_PICTURES.count || pixels > LEAST_PICTURES.pixels) return true;
  if (nodes.some(({ kind }) => kind === 'field')) return true;

  const isAtTop = ({ box }: VisibleNode): boolean => box[1] < EDGE_PIXELS;
  const isPartOfLogo = (node: VisibleNode): boolean =>
    isAtTop(node) && title.includes(node.text) && pictures.some(isAtTop);
  const texts = nodes.filter(
    (node) => isText(node) && /[\p{L}\p{N}]/u.test(node.text) && !isPartOfLogo(node),
  );
  const isInCorner = ({ box, region }: VisibleNode): boolean =>
    region === 'around' || box[1] > area[1] + area[3] - EDGE_PIXELS;
  const isVersion =
    texts.length <= VERSION.mostTexts &&
    texts.every(isInCorner) &&
    texts.some(({ text }) => VERSION.pattern.test(text));
  return texts.length > 0 && !isVersion;
}

/** Where a page names no main region, its header is the one row that is left at the top. A banner is no content. */
export function hasLostAllContent(clean: VisibleNode[], faulted: VisibleNode[]): boolean {
  const [had = [], left = []] = [clean, faulted].map((nodes) =>
    nodes.filter((node) => isContent(node) && node.region !== 'around' && !(node.isToast && !node.region)),
  );
  const isInMain = ({ region }: VisibleNode): boolean => region === 'main';
  if (had.some(isInMain)) return !left.some(isInMain);
  return had.length > 0 && (left.length === 0 || (isHeaderRow(left) && !isHeaderRow(had)));
}

function isHeaderRow(nodes: VisibleNode[]): boolean {
  const lowestTop = nodes.reduce((lowest, { box }) => Math.max(lowest, box[1]), 0);
  return nodes.every(({ box }) => box[1] < EDGE_PIXELS && box[1] + box[3] > lowestTop);
}
