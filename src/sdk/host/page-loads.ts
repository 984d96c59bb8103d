import { Emitter } from '../../base/emitter.ts';
import { within } from '../../base/timers.ts';
import { withoutFragment } from '../../rules/http.ts';
import { addressIn, replaceAddress, withAddress } from './link-address.ts';
import { type LinkNote, leaveLinkNote, takeLinkNote } from './link-note.ts';
import { endedByLoad, type LinkPlan } from './plan-link.ts';

/** A reload that comes this soon after the last step is taken for that step's doing. */
const AFTERMATH_MS = 1000;
/** A download or an empty answer leaves the page in place, and no event says so. */
const LEAVING_MS = 5000;

/** Follows the page loads that would end a link's scenario, and tells the next page of them. */
export class PageLoads {
  /** A page load has ended the scenario before its last step, and why. */
  readonly interrupted = new Emitter<string>();
  readonly #stayed = new Emitter();
  #leaving: { loadedBy: LinkNote['loadedBy']; destination: string; isReload?: boolean } | undefined;
  #restedAt = Infinity;

  constructor(
    private readonly plan: LinkPlan,
    signal: AbortSignal,
  ) {
    addEventListener('pagehide', () => this.#onGone(), { signal });
    addEventListener('pageshow', ({ persisted }) => persisted && this.#onBack(), { signal });
    if (!('navigation' in globalThis)) return;
    // The browser's own buttons and its address bar fire none of these.
    navigation.addEventListener('navigate', (event) => this.#onNavigate(event), { signal });
    for (const type of ['navigatesuccess', 'navigateerror'])
      navigation.addEventListener(type, () => this.#onStayed(), { signal });
  }

  /** Loads the scenario's first page, where the link starts again. It never resolves. */
  openFirstPage(url: string): Promise<never> {
    const destination = withAddress(url, addressIn(this.plan.home));
    this.#leaving = { loadedBy: 'link', destination };
    // Without the note, a page that redirects would be loaded for ever.
    if (!leaveLinkNote(this.#note()))
      throw new Error(`a link cannot load ${url}, since this page may not use sessionStorage`);
    if (withoutFragment(destination) === withoutFragment(location.href)) {
      replaceAddress(destination);
      location.reload();
    } else location.replace(destination);
    return new Promise(() => undefined);
  }

  /** The scenario has been played. Resolves unless the page is about to go, which would undo it. */
  async rest(): Promise<void> {
    if (this.#leaving) await within(LEAVING_MS, this.#stayed.next());
    this.#restedAt = performance.now();
  }

  get #isPlaying(): boolean {
    return this.#restedAt === Infinity;
  }

  #onNavigate(event: NavigateEvent): void {
    const { destination, navigationType, downloadRequest, userInitiated } = event;
    const loadsPage =
      !destination.sameDocument && downloadRequest === null && /^https?:/.test(destination.url);
    if (!loadsPage || navigationType === 'traverse' || this.#leaving?.loadedBy === 'link') return;
    const { origin } = new URL(destination.url);
    if (origin !== location.origin && this.#isPlaying && !userInitiated) {
      // No page of the app would be left to say what happened.
      event.preventDefault();
      this.interrupted.emit(
        `The app tried to leave for ${origin}, and was stopped. Only the Faultline extension and CLI can follow a page load.`,
      );
    } else
      this.#leaving = {
        loadedBy: 'app',
        destination: destination.url,
        isReload: navigationType === 'reload',
      };
  }

  #onStayed(): void {
    if (this.#leaving?.loadedBy === 'link') return;
    this.#leaving = undefined;
    this.#stayed.emit();
  }

  #onGone(): void {
    leaveLinkNote(this.#note());
    const leaving = this.#leaving;
    if (this.#isPlaying && leaving?.loadedBy === 'app' && !leaving.isReload)
      this.interrupted.emit(endedByLoad(this.plan.home, leaving.destination));
  }

  /** The back-forward cache has brought the page back, faults and all. */
  #onBack(): void {
    takeLinkNote();
    this.#onStayed();
  }

  #note(): LinkNote {
    const { home, reloads } = this.plan;
    const wasPlaying = this.#isPlaying;
    // A browser without the Navigation API does not say who it was.
    const guess = wasPlaying && !('navigation' in globalThis) ? 'app' : 'user';
    const { loadedBy = guess, destination } = this.#leaving ?? {};
    const isScenarios = loadedBy === 'app' && performance.now() < this.#restedAt + AFTERMATH_MS;
    const count = loadedBy === 'link' ? reloads : isScenarios ? reloads + 1 : 0;
    return { home, loadedBy, destination, wasPlaying, reloads: count };
  }
}
