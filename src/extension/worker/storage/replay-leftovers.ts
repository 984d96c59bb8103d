import pLimit from 'p-limit';
import browser from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { within } from '../../../base/timers.ts';
import { eraseStorage } from '../../../page/session/replay/erase-storage.ts';

// What a replay stored lies beside the user's own data, and only a page of that origin can remove it. After a crash,
// or when the tab was closed, that has to wait for the next such page.

interface Leftover {
  owner: string;
  origin: string;
  incognito: boolean;
}

const KEY = 'replayLeftovers';
const KEPT = 100;
/** A page stopped at a breakpoint runs no script. */
const ERASE_MS = 2000;
const NO_PAGE = /error page|Cannot access|was removed|No (tab|frame) with id/;

const inUse = new Set<string>();
const queue = pLimit(1);
let loaded: Leftover[] | undefined;

/** Call it before the replay stores anything. */
export function noteReplayStorage(owner: string, origins: string[], incognito: boolean): Promise<void> {
  inUse.add(owner);
  return queue(async () => {
    const others = (await load()).filter((each) => each.owner !== owner || !origins.includes(each.origin));
    await save([...others, ...origins.map((origin) => ({ owner, origin, incognito }))].slice(-KEPT));
  });
}

/** `leavePage` takes the tab off the replayed page, which can go on storing until then. */
export async function releaseReplayStorage(
  tabId: number,
  owner: string,
  leavePage: () => Promise<void>,
): Promise<void> {
  // First too, so that the user's own page never sees any of it.
  await eraseIn(tabId, owner);
  await leavePage();
  inUse.delete(owner);
  await eraseLeftovers();
}

/** Through the tabs that are open. */
export function eraseLeftovers(): Promise<void> {
  return queue(async () => {
    const due = (await load()).filter(({ owner }) => !inUse.has(owner));
    const tabs = due.length > 0 ? await browser.tabs.query({}) : [];
    const erased: Leftover[] = [];
    for (const leftover of due) {
      const showing = tabs.filter(
        ({ url, incognito }) => url?.startsWith(`${leftover.origin}/`) && incognito === leftover.incognito,
      );
      const results = await Promise.all(showing.map(({ id = -1 }) => eraseIn(id, leftover.owner)));
      if (results.some(Boolean)) erased.push(leftover);
    }
    if (erased.length > 0) await save((await load()).filter((each) => !erased.includes(each)));
  });
}

async function eraseIn(tabId: number, owner: string): Promise<boolean> {
  const injection = {
    target: { tabId, allFrames: true },
    injectImmediately: true,
    func: eraseStorage,
    args: [owner],
  };
  const results = await within(
    ERASE_MS,
    browser.scripting.executeScript(injection).catch(logFailure('remove what a replay stored', NO_PAGE)),
  );
  return results !== undefined;
}

async function load(): Promise<Leftover[]> {
  loaded ??= (await Promise.all([browser.storage.local.get(KEY), browser.storage.session.get(KEY)])).flatMap(
    (found) => (found[KEY] as Leftover[] | undefined) ?? [],
  );
  return loaded;
}

/** Where an incognito window has been must not reach the disk. */
async function save(leftovers: Leftover[]): Promise<void> {
  loaded = leftovers;
  await Promise.all([
    browser.storage.local.set({ [KEY]: leftovers.filter(({ incognito }) => !incognito) }),
    browser.storage.session.set({ [KEY]: leftovers.filter(({ incognito }) => incognito) }),
  ]);
}
