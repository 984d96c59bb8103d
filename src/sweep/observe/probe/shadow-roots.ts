import { Emitter } from '../../../base/emitter.ts';
import { replace } from '../../../page/replace.ts';

const roots = new Map<Element, ShadowRoot>();

export const shadowRootAdded = new Emitter<ShadowRoot>();

/** Notes each shadow root as it is made, since a closed one cannot be found later. */
export function watchShadowRoots(): void {
  replace(Element.prototype, 'attachShadow', {
    apply(attach, host: Element, args) {
      const root: ShadowRoot = Reflect.apply(attach, host, args);
      roots.set(host, root);
      shadowRootAdded.emit(root);
      return root;
    },
  });
}

export function shadowRootOf(element: Element): ShadowRoot | undefined {
  return element.shadowRoot ?? roots.get(element);
}

/** The document and the shadow roots in it. None in a worker. */
export function allRoots(): (Document | ShadowRoot)[] {
  return globalThis.document
    ? [document, ...[...roots.values()].filter(({ isConnected }) => isConnected)]
    : [];
}
