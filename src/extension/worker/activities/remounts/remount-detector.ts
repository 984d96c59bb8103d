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
  hasMoved: boolean;
  /** Input or an answer accounts for it. */
  isPrompted: boolean;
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
  /** The last update came while the app was waiting for its server. */
  #wasLoading = false;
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

  /** `isLoading` if one of the app's own requests is under way. */
  onHotUpdate(isLoading: boolean): void {
    // One update can come as several messages and files.
    const wasLoading = this.#wasLoading && Date.now() - this.#updatedAt < UPDATE_MS;
    this.#wasLoading = wasLoading || isLoading || this.#isPrompted();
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
      if (this.#burst) this.#burst.isPrompted = true;
      return;
    }
    const burst = this.#currentBurst();
    if (change.kind === 'removal') burst.removedShare = Math.max(burst.removedShare, change.share);
    else burst.hasMoved = true;
  }

  stop(): void {
    clearTimeout(this.#burst?.timer);
  }

  #isPrompted(): boolean {
    return Date.now() - this.#promptedAt < REACTION_MS;
  }

  #currentBurst(): Burst {
    this.#burst ??= {
      timer: setTimeout(() => this.#judge(), SETTLE_MS),
      removedShare: 0,
      hasMoved: false,
      isPrompted: this.#isPrompted(),
    };
    return this.#burst;
  }

  #judge(): void {
    const { removedShare, hasMoved, isPrompted } = this.#currentBurst();
    const before = this.#instances;
    this.#burst = undefined;
    this.#instances = new Set(this.#components.map(instanceOf));
    const hasLostOne = [...before].some((instance) => !this.#instances.has(instance));
    const isOneBack = this.#components.some(
      (each) => !before.has(instanceOf(each)) && this.#names.has(each.name),
    );
    // A dev server that compiles a page when it is first asked for sends that as an update.
    if (hasMoved && this.#wasLoading) this.#updatedAt = -Infinity;
    const isRemount =
      Date.now() - this.#updatedAt < UPDATE_MS
        ? hasLostOne || removedShare > 0
        : hasLostOne && isOneBack && removedShare >= WHOLE_APP && !hasMoved && !isPrompted;
    if (isRemount) this.onRemount();
  }
}

function instanceOf({ id, instance = id }: Component): string {
  return instance;
}
