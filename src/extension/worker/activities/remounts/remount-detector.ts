import type { Component } from '../../../../scenario/bridge/app-messages.ts';
import type { PageChange } from './watch-page.ts';

/** How long a dev server's update may take to reach the screen. */
const UPDATE_MS = 5000;
/** How long the page may take to act on input or an answer. */
const REACTION_MS = 500;
/** A remount's parts come by two channels, and an effect that runs again unregisters its component only for a moment. */
const SETTLE_MS = 200;
const WHOLE_APP = 0.9;

/** What has changed since the page was last still. */
interface Burst {
  timer: ReturnType<typeof setTimeout>;
  removedShare: number;
  /** Input, an answer or a new address accounts for it. */
  isExplained: boolean;
}

/**
 * Tells a remount, which loses the app's state, from a hot update that keeps the state and from the app's own changes.
 * After a hot update it is a remount when a component or most of the page goes. Not every dev server's updates are
 * known, so it also is one when the whole page is replaced, with new components, and nothing accounts for that.
 */
export class RemountDetector {
  #instances: Set<string>;
  #burst: Burst | undefined;
  #updatedAt = -Infinity;
  #promptedAt = -Infinity;
  #components: Component[];
  readonly #names: Set<string>;

  constructor(
    components: Component[],
    private readonly onRemount: () => void,
  ) {
    this.#components = components;
    this.#instances = new Set(components.map(instanceOf));
    this.#names = new Set(components.map(({ name }) => name));
  }

  onHotUpdate(): void {
    this.#updatedAt = Date.now();
  }

  /** The page has got a response or a message. */
  onAnswer(): void {
    this.#promptedAt = Date.now();
  }

  onComponents(components: Component[]): void {
    this.#components = components;
    this.#currentBurst();
  }

  onPageChange(change: PageChange): void {
    if (change.kind === 'input') {
      // What follows is the user's doing, and not the update's.
      this.#updatedAt = -Infinity;
      this.#promptedAt = Date.now();
      if (this.#burst) this.#burst.isExplained = true;
      return;
    }
    const burst = this.#currentBurst();
    burst.removedShare = Math.max(burst.removedShare, change.share);
    burst.isExplained ||= change.hasMoved;
  }

  stop(): void {
    clearTimeout(this.#burst?.timer);
  }

  #currentBurst(): Burst {
    this.#burst ??= {
      timer: setTimeout(() => this.#judge(), SETTLE_MS),
      removedShare: 0,
      isExplained: Date.now() - this.#promptedAt < REACTION_MS,
    };
    return this.#burst;
  }

  #judge(): void {
    const { removedShare, isExplained } = this.#currentBurst();
    const before = this.#instances;
    this.#burst = undefined;
    this.#instances = new Set(this.#components.map(instanceOf));
    const hasLostOne = [...before].some((instance) => !this.#instances.has(instance));
    const isOneBack = this.#components.some(
      (each) => !before.has(instanceOf(each)) && this.#names.has(each.name),
    );
    const isRemount =
      Date.now() - this.#updatedAt < UPDATE_MS
        ? hasLostOne || removedShare > 0
        : hasLostOne && isOneBack && removedShare >= WHOLE_APP && !isExplained;
    if (isRemount) this.onRemount();
  }
}

function instanceOf({ id, instance = id }: Component): string {
  return instance;
}
