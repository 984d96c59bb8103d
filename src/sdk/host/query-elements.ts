import { computeAccessibleName, getRole } from 'dom-accessibility-api';
import { type Selectors, splitSelector } from '../../scenario/recorder-schema.ts';

type Root = Document | Element | ShadowRoot;

/** Recorder's selectors, inside the page: the elements of the first alternative that finds any. */
export function queryElements(selectors: Selectors): Element[] {
  for (const path of selectors) {
    let found: Element[] | undefined;
    for (const part of [path].flat()) {
      found = (found?.map((element): Root => element.shadowRoot ?? element) ?? [document]).flatMap((root) =>
        query(root, part),
      );
    }
    if (found?.length) return found;
  }
  return [];
}

function query(root: Root, selector: string): Element[] {
  const [kind, text] = splitSelector(selector);
  switch (kind) {
    case 'pierce':
      return descendants(root).filter((element) => element.matches(text));
    case 'text': {
      const having = descendants(root).filter(
        (element) => !element.matches('script, style, head, head *') && element.textContent?.includes(text),
      );
      return having.filter((element) => ![...element.children].some((child) => having.includes(child)));
    }
    case 'aria': {
      const role = text.match(/\[role="(.*?)"\]/)?.[1];
      const name = text.replace(/\[role=".*?"\]/, '').trim();
      return descendants(root).filter(
        (element) =>
          element.checkVisibility() &&
          (!role || getRole(element) === role) &&
          (!name || computeAccessibleName(element) === name),
      );
    }
    case 'xpath': {
      const result = document.evaluate(text, root, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
      return Array.from({ length: result.snapshotLength }, (_, index) => result.snapshotItem(index)).filter(
        (node) => node instanceof Element,
      );
    }
    default:
      return [...root.querySelectorAll(selector)];
  }
}

function descendants(root: Root): Element[] {
  return [...root.querySelectorAll('*')].flatMap((element) =>
    element.shadowRoot && element.localName !== 'faultline-host'
      ? [element, ...descendants(element.shadowRoot)]
      : element,
  );
}
