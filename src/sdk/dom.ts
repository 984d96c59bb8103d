type Child = Node | string | false | undefined;

/** Strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children.filter((child): child is Node | string => Boolean(child)));
  return created;
}

/** A part of the page that the app's styles do not reach. A constructed sheet passes a strict CSP. */
export function createShadowRoot(css: string): ShadowRoot {
  const root = document.createElement('faultline-host').attachShadow({ mode: 'open' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [sheet];
  return root;
}

/** Beside the body, which the app may empty. */
export function mountShadowRoot(root: ShadowRoot): ShadowRoot {
  document.documentElement.append(root.host);
  return root;
}
