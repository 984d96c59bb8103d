import { alphaOf, isReddish } from './colours.ts';
import { type Edges, intersect } from './rectangles.ts';
import type { ShownElement } from './shown-elements.ts';
import type { VisibleNode } from './wire.ts';

/** A node that has yet to be placed. */
export type Sighting = Omit<VisibleNode, 'place' | 'box' | 'region'> & { edges: Edges };

const LONGEST_TEXT = 500;
const STATES = ['aria-invalid', 'aria-pressed', 'aria-checked', 'aria-selected'];
const BUSY = '[aria-busy=true], [role=progressbar]:not([aria-valuenow]), progress:indeterminate';
const CONTROL = 'a[href], button, [role=button], [role=tab], [role=menuitem]';
const LOGIN = '[type=password]:not([autocomplete~=new-password]), [autocomplete~=username]';
const SHAPES = 'path, circle, rect, line, polyline, polygon, ellipse, use, image';
const CANVAS_SAMPLE = 24;

/** What an element itself adds to the page, apart from its children. */
export function describeElement(shown: ShownElement, moving: ReadonlySet<Element>): Sighting[] {
  const { element, style, edges, isAlert, isToast, parent } = shown;
  if (style.visibility !== 'visible') return [];
  const content = contentOf(shown);
  const red = isReddish(style.color) ? style.color : shown.redBackground;
  const box = parent && element !== document.body ? boxOf(shown, moving, content) : undefined;
  return [
    content && { edges, isAlert, isToast, red, paint: paintOf(shown, content), ...content },
    box && { edges, ...box },
  ].flatMap((each) => each ?? []);
}

type Content = Omit<Sighting, 'edges'> & Partial<Sighting>;

function paintOf({ element, style }: ShownElement, { kind, text }: Content): string | undefined {
  if (kind === 'text')
    return `${style.color}${style.textDecorationLine.includes('through') ? ', struck through' : ''}`;
  if (kind !== 'graphic' || text.startsWith('img ')) return undefined;
  const shape = element.querySelector(SHAPES);
  const { fill, stroke } = shape ? getComputedStyle(shape) : { fill: style.color, stroke: 'none' };
  return stroke === 'none' ? fill : `${fill} and ${stroke}`;
}

function contentOf(shown: ShownElement): Content | undefined {
  const { element, style, children } = shown;
  if (element.matches('input, select, textarea')) return fieldOf(element as HTMLInputElement);
  if (element instanceof HTMLCanvasElement) return { kind: 'canvas', text: fingerprintOf(element) };
  if (element instanceof HTMLImageElement)
    return element.complete && element.naturalWidth === 0
      ? undefined
      : graphic(`img ${element.currentSrc.split('?')[0]}`, /\.gif($|\?)/.test(element.currentSrc));
  if (element.matches('video, iframe, embed, object, progress, meter')) return graphic(element.localName);
  if (element.localName === 'svg') return drawingOf(element);

  const texts = children.filter((node) => node.nodeType === Node.TEXT_NODE && node.nodeValue?.trim());
  if (texts.length > 0) return textOf(shown, texts);
  if (children.some((node) => node.nodeType === Node.ELEMENT_NODE) || element instanceof SVGElement)
    return undefined;
  const generated = ['::before', '::after']
    .map((pseudo) => /^"(.*)"$/.exec(getComputedStyle(element, pseudo).content)?.[1] ?? '')
    .join('');
  if (generated.trim()) return { kind: /\p{L}/u.test(generated) ? 'text' : 'graphic', text: tidy(generated) };
  const image = [style.backgroundImage, style.maskImage].find((each) => each.startsWith('url('));
  return image ? graphic(image) : undefined;
}

function textOf({ style, clip, element, backdrop }: ShownElement, texts: Node[]): Content | undefined {
  const isInvisible =
    (alphaOf(style.color) === 0 || style.color === backdrop) && style.backgroundClip !== 'text';
  if (isInvisible && !(element instanceof SVGElement)) return undefined;
  const range = document.createRange();
  range.setStartBefore(texts[0] as Node);
  range.setEndAfter(texts.at(-1) as Node);
  const text = tidy(texts.map(({ nodeValue }) => nodeValue).join(''));
  return {
    ...{ kind: 'text', text, edges: intersect(range.getBoundingClientRect(), clip) },
    isControl: element.closest(CONTROL) !== null,
    isCode: /monospace/.test(style.fontFamily),
  };
}

function fieldOf(field: HTMLInputElement): Content {
  const { type, value, checked } = field;
  if (['submit', 'button', 'reset'].includes(type)) return { kind: 'text', text: tidy(value) };
  if (type === 'checkbox' || type === 'radio') return { kind: 'field', text: checked ? '☑' : '☐' };
  const shown = field instanceof HTMLSelectElement ? (field.selectedOptions[0]?.text ?? '') : value;
  return {
    kind: 'field',
    text: type === 'password' ? '' : tidy(shown),
    isLogin: field.matches(LOGIN),
    isCode: /^[[{]/.test(shown),
  };
}

/** By its shapes, without the ids that libraries generate. Its texts are read like any others. */
function drawingOf(svg: Element): Content | undefined {
  const shapes = svg.querySelectorAll(SHAPES);
  const [first] = shapes;
  if (!first) return undefined;
  const outline = first.getAttribute('d') ?? first.getAttribute('href') ?? first.localName;
  const isAnimated = svg.querySelector('[repeatCount=indefinite]') !== null;
  return graphic(`svg ${shapes.length} ${outline.slice(0, 40)}`, isAnimated);
}

function graphic(text: string, isBusy = false): Content {
  return { kind: 'graphic', text: tidy(text), isBusy };
}

/** Empty for one that is blank, or that script may not read. */
function fingerprintOf(canvas: HTMLCanvasElement): string {
  const context = new OffscreenCanvas(CANVAS_SAMPLE, CANVAS_SAMPLE).getContext('2d');
  try {
    context?.drawImage(canvas, 0, 0, CANVAS_SAMPLE, CANVAS_SAMPLE);
    const pixels = new Uint32Array(
      context?.getImageData(0, 0, CANVAS_SAMPLE, CANVAS_SAMPLE).data.buffer ?? [],
    );
    if (new Set(pixels).size <= 1) return '';
    // In letters, since numbers are taken to vary by themselves.
    const hash = pixels.reduce((sum, pixel) => (Math.imul(sum, 31) + pixel) >>> 0, 0);
    return String(hash).replace(/\d/g, (digit) => String.fromCharCode(97 + Number(digit)));
  } catch {
    // It has no size, or shows an image of another origin.
    return '';
  }
}

function boxOf(
  { element, style, redBackground }: ShownElement,
  moving: ReadonlySet<Element>,
  content: Content | undefined,
): Content | undefined {
  const isBusy = moving.has(element) || element.matches(BUSY);
  const isDisabled = element.matches('button:disabled, input:disabled, [aria-disabled=true]');
  const states = STATES.filter((name) => element.getAttribute(name) === 'true');
  const isPainted =
    alphaOf(style.backgroundColor) > 0 || style.backgroundImage !== 'none' || style.borderWidth !== '0px';
  if (!isBusy && !isDisabled && states.length === 0 && (!isPainted || element instanceof SVGElement))
    return undefined;
  const flags = [...states, ...(isBusy ? ['busy'] : []), ...(isDisabled ? ['disabled'] : [])];
  const name =
    [element.localName, ...element.classList].join('.') + flags.map((flag) => `[${flag}]`).join('');
  return {
    kind: 'box',
    text: tidy(isDisabled ? `${name} ${element.textContent}` : name),
    ...{ isBusy, isDisabled },
    isEmpty: !content,
    red: alphaOf(style.backgroundColor) > 0 ? redBackground : undefined,
  };
}

function tidy(text: string): string {
  return text
    .slice(0, 4 * LONGEST_TEXT)
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, LONGEST_TEXT);
}
