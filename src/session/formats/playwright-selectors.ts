import { type Selectors, splitSelector } from '../../scenario/recorder-schema.ts';
import { quote } from './playwright-literals.ts';

/** A Recorder selector as the source of a Playwright locator. */
export interface Translation {
  source: string;
  /** `respelled` has the name in any case, and `guessed` may find elements that Chrome would not. */
  fit: 'exact' | 'respelled' | 'guessed';
}

/** The roles that may have a name, and that both Chrome and Playwright know. */
export const NAMED_ROLES =
  'alert alertdialog article banner button cell checkbox columnheader combobox complementary contentinfo dialog figure form grid gridcell group heading img link list listbox listitem main menu menubar menuitem menuitemcheckbox menuitemradio meter navigation option progressbar radio radiogroup region row rowheader search searchbox separator slider spinbutton status switch tab table tablist tabpanel textbox toolbar tooltip tree treeitem';
const OTHER_ROLES =
  'application blockquote caption code definition deletion document emphasis feed insertion log mark marquee math note paragraph rowgroup scrollbar strong subscript superscript term time timer treegrid';
const SHARED_ROLES = new Set(`${NAMED_ROLES} ${OTHER_ROLES}`.split(' '));

/** Chrome's roles that Playwright calls otherwise. */
const RENAMED_ROLES = new Map([
  ['image', 'img'],
  ['SvgRoot', 'img'],
  ['LayoutTable', 'table'],
  ['LayoutTableRow', 'row'],
  ['LayoutTableCell', 'cell'],
]);

const GENERIC = ':is(div, span, section, pre, b, i, u, small):not([role])';
/** Chrome leaves a mere wrapper out of its tree. */
const GENERIC_OF_NOTE = `${GENERIC}:is([id], [title], [tabindex], [onclick], [contenteditable], :text-matches("."))`;

/** The elements that have one of Chrome's roles, where Playwright gives them another or none. */
const ELEMENTS_BY_ROLE = new Map([
  ['Abbr', 'abbr'],
  ['Audio', 'audio'],
  ['Canvas', 'canvas'],
  ['ColorWell', 'input[type=color]'],
  ['Date', 'input[type=date]'],
  ['DateTime', 'input:is([type=datetime-local], [type=month], [type=week])'],
  ['DescriptionList', 'dl'],
  ['DisclosureTriangle', 'summary'],
  ['DisclosureTriangleGrouped', 'summary'],
  ['Figcaption', 'figcaption'],
  ['form', 'form, [role=form]'],
  ['generic', GENERIC],
  ['graphics-symbol', 'svg :is(path, circle, ellipse, line, polygon, polyline, rect, use)'],
  ['Iframe', 'iframe'],
  ['InputTime', 'input[type=time]'],
  ['LabelText', 'label'],
  ['Legend', 'legend'],
  ['RootWebArea', ':root'],
  ['Ruby', 'ruby'],
  ['sectionfooter', 'footer'],
  ['sectionheader', 'header'],
  ['Video', 'video'],
]);

/** Chrome gives these to more elements than Playwright does, or names them from more attributes. */
const WIDER_IN_CHROME = new Set(['img', 'link', 'term', 'textbox']);

const ARIA_ATTRIBUTE = /\[\s*(name|role)\s*=\s*(["'])(.*?)\2\s*\]/gs;

/** The locators for a step's selectors, in the order in which to try them. Some selectors have none. */
export function translateSelectors(selectors: Selectors, scope: string): Translation[] {
  const chains = selectors.map((selector) => [selector].flat());
  // Chrome names an element as CSS shows it, in capitals perhaps. Any selector but a name gets round that.
  const hasOnlyNames = chains.every((chain) => chain.some((part) => part.startsWith('aria/')));
  const all = [false, ...(hasOnlyNames ? [true] : [])]
    .flatMap((respells) => chains.flatMap((chain) => translateChain(chain, scope, respells) ?? []))
    .filter(({ source }, index, list) => list.findIndex((other) => other.source === source) === index);
  return [...all.filter(({ fit }) => fit !== 'guessed'), ...all.filter(({ fit }) => fit === 'guessed')];
}

function translateChain(chain: string[], scope: string, respells: boolean): Translation | undefined {
  let found: Translation = { source: scope, fit: respells ? 'respelled' : 'exact' };
  for (const [index, selector] of chain.entries()) {
    const [kind, text] = splitSelector(selector);
    const aria = kind === 'aria' ? parseAria(text) : undefined;
    const source = aria?.name
      ? byName(found.source, aria.name, aria.role, respells)
      : aria
        ? byRole(found.source, aria.role ?? '', index === 0)
        : byOther(found.source, kind, text);
    if (!source) return undefined;
    found = { source, fit: aria && !aria.name ? 'guessed' : found.fit };
  }
  return found;
}

function parseAria(text: string): { name?: string; role?: string } {
  const given = Object.fromEntries(
    [...text.matchAll(ARIA_ATTRIBUTE)].map(([, key, , value]) => [key, value]),
  );
  const name = (given.name || text.replace(ARIA_ATTRIBUTE, '')).trim().replace(/\s+/g, ' ');
  return { name, role: RENAMED_ROLES.get(given.role) ?? given.role };
}

function byName(scope: string, name: string, role = '', respells: boolean): string {
  const wanted = respells ? String(new RegExp(`^\\s*${escapeRegExp(name)}\\s*$`, 'i')) : quote(name);
  if (SHARED_ROLES.has(role) && !(respells && WIDER_IN_CHROME.has(role)))
    return `${scope}.getByRole(${quote(role)}, { name: ${wanted}${respells ? '' : ', exact: true'} })`;
  return `byName(${scope}, ${wanted})`;
}

function byRole(scope: string, role: string, isWholePage: boolean): string | undefined {
  const css = role === 'generic' && isWholePage ? GENERIC_OF_NOTE : ELEMENTS_BY_ROLE.get(role);
  if (css) return `${scope}.locator(${quote(css)})`;
  return SHARED_ROLES.has(role) ? `${scope}.getByRole(${quote(role)})` : undefined;
}

function byOther(scope: string, kind: string | undefined, text: string): string | undefined {
  // Given a string, Playwright would ignore case, and find "Save" in "Unsaved".
  if (kind === 'text') return `${scope}.getByText(${new RegExp(escapeRegExp(text))})`;
  if (kind === 'xpath') return `${scope}.locator(${quote(`xpath=${text}`)})`;
  const testId = text.match(/^\[data-testid=(["'])([^"'\\]*)\1\]$/)?.[2];
  if (testId) return `${scope}.getByTestId(${quote(testId)})`;
  // These are Puppeteer's additions to CSS. Playwright enters shadow roots unasked.
  if (text.includes('::-p-')) return undefined;
  return `${scope}.locator(${quote(text.replace(/("[^"]*"|'[^']*')|\s*>{3,4}\s*/g, (_, quoted) => quoted ?? ' '))})`;
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
