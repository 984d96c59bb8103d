import type { Published } from '../../scenario/library.ts';
import { stepAddress, stepLink } from '../../scenario/scenario.ts';
import { createShadowRoot, element, mountShadowRoot } from '../dom.ts';
import { replaceAddress, withAddress } from './link-address.ts';

const CSS = `
  aside { position: fixed; z-index: 2147483647; bottom: 12px; left: 12px; display: flex; align-items: start; gap: 10px;
    box-sizing: border-box; max-width: min(560px, 100vw - 24px); max-height: 70vh; padding: 8px 12px; overflow: auto;
    border-radius: 8px; background: #1f2430; color: #fff; font: 13px / 1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
  aside.failed { background: #8c1d18; }
  a, button { color: inherit; font: inherit; text-decoration: underline; }
  aside > a, button { flex: none; padding: 0; border: 0; background: none; cursor: pointer; }
  p, ul { margin: 0; }
  ul { padding-left: 18px; }`;

const WORDS = { playing: 'Playing ', ready: 'At ', failed: '' };

/** Says that the page is in a scenario, so that its faults are not taken for real ones. */
export class Banner {
  readonly #root = createShadowRoot(CSS);
  #shown = '';
  #wasMounted = false;

  constructor(
    private readonly home: string,
    private readonly onLeave: () => void,
  ) {}

  /** Only once, since the user may have hidden it. */
  mount(): void {
    if (!this.#wasMounted) mountShadowRoot(this.#root);
    this.#wasMounted = true;
  }

  show(state: keyof typeof WORDS, text: string, warnings: string[] = []): void {
    const shown = JSON.stringify([state, text, warnings]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    const list =
      warnings.length > 0 && element('ul', {}, ...warnings.map((warning) => element('li', {}, warning)));
    const leave = element('button', { onclick: () => this.#leave() }, 'Leave');
    this.#render(state, element('div', {}, element('p', {}, WORDS[state], text), list), leave);
  }

  showEnded(reason: string): void {
    this.#render('failed', element('p', {}, reason), element('a', { href: this.home }, 'Play again'));
  }

  showChoices(address: string, { scenarios, problems }: Published): void {
    const links = scenarios.flatMap(({ name, steps }) =>
      steps.map((step) =>
        element(
          'li',
          {},
          element('a', { href: stepLink(this.home, name, step.name) }, stepAddress(name, step.name)),
        ),
      ),
    );
    const lines = [...problems, `There is no scenario step "${address}". There are:`].map((line) =>
      element('p', {}, line),
    );
    this.#render('failed', element('div', {}, ...lines, element('ul', {}, ...links)));
  }

  /** Loads the page without the scenario. */
  #leave(): void {
    this.onLeave();
    replaceAddress(withAddress(location.href, undefined));
    location.reload();
  }

  #render(state: keyof typeof WORDS, content: HTMLElement, action?: HTMLElement): void {
    const hide = element('button', { onclick: () => this.#root.host.remove() }, 'Hide');
    const overview = element('a', { href: new URL('?meta=true', this.home).href }, 'All steps');
    this.#root.replaceChildren(
      element(
        'aside',
        { className: state, role: state === 'failed' ? 'alert' : 'status' },
        content,
        action,
        overview,
        hide,
      ),
    );
  }
}
