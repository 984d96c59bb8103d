import { allRoots, shadowRootAdded } from './shadow-roots.ts';

const WATCHED = { subtree: true, childList: true, characterData: true, attributes: true };
/** An element that has changed this often in one pause is a ticker or a spinner. */
const RESTLESS_AFTER = 12;
const COMPARED_CHARACTERS = 300;

interface History {
  /** By attribute, and for its content under the empty name. */
  shapes: Map<string, string>;
  count: number;
}

/** Tells when the document has changed in more than its numbers, which a clock or a script's animation changes all the time. */
export class Changes {
  readonly #observer = globalThis.document && new MutationObserver((records) => this.#note(records));
  #histories: WeakMap<Node, History> | undefined;
  #found: 'numbers' | 'more' | undefined;

  constructor() {
    shadowRootAdded.on((root) => this.#histories && this.#observer.observe(root, WATCHED));
  }

  start(): void {
    this.#histories = new WeakMap();
    for (const root of allRoots()) this.#observer.observe(root, WATCHED);
  }

  stop(): void {
    this.#observer?.disconnect();
    this.#histories = undefined;
    this.#found = undefined;
  }

  /** What has changed since the last call. */
  take(): 'numbers' | 'more' | undefined {
    const found = this.#found;
    this.#found = undefined;
    return found;
  }

  #note(records: MutationRecord[]): void {
    this.#found ??= 'numbers';
    const counted = new Set<History>();
    for (const record of records) {
      const history = this.#histories?.get(record.target) ?? { shapes: new Map(), count: 0 };
      this.#histories?.set(record.target, history);
      const [name, shape] = [record.attributeName ?? '', shapeOf(record)];
      if (history.shapes.get(name) === shape || history.count >= RESTLESS_AFTER) continue;
      history.shapes.set(name, shape);
      counted.add(history);
      this.#found = 'more';
    }
    for (const history of counted) history.count++;
  }
}

function shapeOf({ target, attributeName, addedNodes, removedNodes }: MutationRecord): string {
  const text = attributeName
    ? (target as Element).getAttribute(attributeName)
    : [
        target.nodeValue,
        removedNodes.length > 0,
        ...Array.from(addedNodes, (node) => node.textContent),
      ].join();
  return String(text)
    .slice(0, COMPARED_CHARACTERS)
    .replace(/-?\d[\d.]*/g, '0');
}
