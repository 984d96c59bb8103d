/** One thing that a person can see on the page. */
export interface VisibleNode {
  /** The tags and classes on the way to it, with no positions, so that its neighbours do not change it. */
  place: string;
  text: string;
  /** False for a mere painted box, which may be a skeleton or only an empty frame. */
  isContent: boolean;
  /** It is in the page's main region. */
  isMain: boolean;
}

export type PageSnapshot = VisibleNode[];

export interface Observation {
  snapshot: PageSnapshot;
  /** Uncaught exceptions and unhandled rejections. */
  errors: string[];
}

/** Runs in the page, so it uses nothing from outside itself. */
export function takeSnapshot(): PageSnapshot {
  const nodes: PageSnapshot = [];
  const main = document.querySelector('main, [role=main]') ?? document.querySelector('#root, #app, #__next');
  const pending = document.body ? [{ element: document.body as Element, above: '', isMain: false }] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { element, above } = next;
    const style = getComputedStyle(element);
    if (style.display === 'none' || style.opacity === '0') continue;
    const state = ['disabled', 'aria-invalid', 'aria-busy'].filter(
      (name) => ![null, 'false'].includes(element.getAttribute(name)),
    );
    const place = `${above} ${[element.localName, ...(/^[a-z_-]+$/i.test(element.id) ? [element.id] : []), ...element.classList, ...state].join('.')}`;
    const isMain = next.isMain || element === main;
    const isDrawing = element.matches('img, svg, canvas, video, iframe, input, select, textarea, progress');
    const children = isDrawing ? [] : [...element.children, ...(element.shadowRoot?.children ?? [])];
    pending.push(...children.reverse().map((child) => ({ element: child, above: place, isMain })));

    const { width, height } = element.getBoundingClientRect();
    if (
      style.visibility !== 'visible' ||
      (style.display !== 'contents' && (!element.checkVisibility() || width === 0))
    )
      continue;
    const ownText = [...element.childNodes]
      .map((node) => (node.nodeType === Node.TEXT_NODE ? node.textContent : ''))
      .join('');
    const value =
      element instanceof HTMLInputElement && element.matches('[type=checkbox], [type=radio]')
        ? element.checked
        : Reflect.get(element, 'value');
    const text = String(isDrawing ? (!element.matches('[type=password]') && value) || '' : ownText)
      .replace(/\s+/g, ' ')
      .trim();
    if (text || isDrawing) nodes.push({ place, text, isContent: true, isMain });
    else if (children.length === 0 && height > 0 && element !== main && element !== document.body) {
      const moves = element.getAnimations({ subtree: true }).length > 0;
      const isPainted =
        style.backgroundColor !== 'rgba(0, 0, 0, 0)' ||
        style.backgroundImage !== 'none' ||
        style.borderWidth !== '0px';
      const hasGlyph = ['::before', '::after'].some(
        (pseudo) => getComputedStyle(element, pseudo).content !== 'none',
      );
      if (moves || isPainted || hasGlyph)
        nodes.push({ place, text: '', isContent: moves || hasGlyph, isMain });
    }
  }
  return nodes;
}
