import { logFailure } from '../../base/debug-log.ts';
import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import type { ObservedRequest } from '../intents.ts';
import type { Ask, Update } from '../messages.ts';
import { type DevToolsEntry, markServiceWorkers, toObserved } from './observed-request.ts';

/** The earlier requests go in one message, and Chrome takes none over 64 MB. */
const EARLIER_CHARACTERS = 16 * MEGABYTE;

/** Hands the worker what DevTools itself saw: all from before the panel opened, and more while the debugger is away. */
export class DevToolsNetwork {
  /** By row id, the earlier requests. DevTools keeps their bodies until one is asked for. */
  readonly #earlier = new Map<number, DevToolsEntry>();
  readonly #unfinished = new Set<number>();
  #listed: Promise<void> | undefined;
  #isListing = false;
  #isListening = false;
  #lacksDebugger = false;
  readonly #onFinished = (entry: DevToolsEntry): void =>
    void this.#report(entry).catch(logFailure('list a request that DevTools saw'));

  constructor(private readonly ask: Ask) {}

  /** The first update comes when the debugger has attached or failed to, so the worker sees all that is later. */
  onUpdate({ snapshot, status, log }: Update): void {
    if (status) this.#lacksDebugger = status.debugger.is !== 'attached';
    // A new worker gives out the ids again.
    const gone = snapshot ? [...this.#earlier.keys()] : (log?.removed ?? []);
    for (const id of gone) {
      this.#earlier.delete(id);
      this.#unfinished.delete(id);
    }
    for (const { id, endedAt } of log?.rows ?? []) if (endedAt !== undefined) this.#unfinished.delete(id);
    this.#listed ??= this.#listEarlier().catch(logFailure('list what DevTools saw earlier'));
    this.#listenIfNeeded();
  }

  /** Gives the worker the response's body, if it is DevTools that has it. */
  async supplyBody(id: number): Promise<void> {
    const entry = this.#earlier.get(id);
    if (!entry || this.#unfinished.has(id)) return;
    await this.ask('observe', { id, observed: await withBody(entry, LIMITS.bodyBytes) });
  }

  async #listEarlier(): Promise<void> {
    const now = Date.now();
    this.#isListing = true;
    try {
      const har = await new Promise<{ entries: unknown[] }>((resolve) =>
        chrome.devtools.network.getHAR(resolve),
      );
      const earlier = newestThatFit(
        (har.entries as DevToolsEntry[])
          .filter(
            ({ request, startedDateTime }) =>
              Date.parse(startedDateTime) <= now && !request.url.startsWith('chrome-extension:'),
          )
          .map((entry) => ({ entry, observed: toObserved(entry, false) })),
      );
      const requests = markServiceWorkers(earlier.map(({ observed }) => observed));
      const ids = await this.ask('observeEarlier', { requests });
      for (const [index, { entry, observed }] of earlier.entries()) {
        const id = ids[index];
        if (!id) continue;
        this.#earlier.set(id, entry);
        if (observed.endedAt === undefined) this.#unfinished.add(id);
      }
    } finally {
      this.#isListing = false;
    }
  }

  /** DevTools writes a HAR entry of each request for as long as anybody listens. */
  #listenIfNeeded(): void {
    const { onRequestFinished } = chrome.devtools.network;
    const isNeeded = this.#lacksDebugger || this.#isListing || this.#unfinished.size > 0;
    if (isNeeded === this.#isListening) return;
    this.#isListening = isNeeded;
    if (isNeeded) onRequestFinished.addListener(this.#onFinished);
    else onRequestFinished.removeListener(this.#onFinished);
  }

  async #report(entry: DevToolsEntry): Promise<void> {
    await this.#listed;
    const id = [...this.#unfinished].find((each) => isSameRequest(entry, this.#earlier.get(each)));
    if (id !== undefined) {
      this.#unfinished.delete(id);
      this.#earlier.set(id, entry);
      await this.ask('observe', { id, observed: toObserved(entry, true) });
    } else if (this.#lacksDebugger && ![...this.#earlier.values()].some((each) => isSameRequest(entry, each)))
      await this.ask('observe', { observed: await withBody(entry, MEGABYTE) });
  }
}

function isSameRequest(one: DevToolsEntry, other: DevToolsEntry | undefined): boolean {
  return one.startedDateTime === other?.startedDateTime && one.request.url === other.request.url;
}

function newestThatFit<Item extends { observed: ObservedRequest }>(items: Item[]): Item[] {
  let room = EARLIER_CHARACTERS;
  return items
    .toReversed()
    .filter(({ observed }) => {
      const size = JSON.stringify(observed).length;
      if (size > room) return false;
      room -= size;
      return true;
    })
    .reverse();
}

async function withBody(entry: DevToolsEntry, longest: number): Promise<ObservedRequest> {
  const observed = toObserved(entry, true);
  if (!observed.response || entry.response.content.size > longest) return observed;
  return new Promise((resolve) =>
    entry.getContent((data, encoding) =>
      resolve({
        ...observed,
        body: typeof data === 'string' ? { data, base64: encoding === 'base64' } : undefined,
      }),
    ),
  );
}
