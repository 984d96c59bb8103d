import type { Page } from 'puppeteer-core';
import { logFailure } from '../base/debug-log.ts';
import { InputError, messageOf } from '../base/errors.ts';
import { stringifyJson } from '../base/json.ts';
import { TARGET_GONE } from '../network/protocol.ts';
import { isForHost } from '../network/session/start-state.ts';
import { asSource, taskSource } from '../network/session/wire.ts';
import { fillSecrets, secretsIn } from '../scenario/secrets.ts';
import { parseStorageState, type StorageState } from '../session/formats/storage-state.ts';
import { openJson } from './files.ts';
import { readPageScript } from './page-scripts.ts';
import { askSecret } from './secrets.ts';

/** From a file or from its content. What an export has redacted is asked for. */
export async function readStorageState(
  given: string | object,
  baseUrl: string | undefined,
): Promise<StorageState> {
  const read = (data: unknown): StorageState => parseStorageState(data, baseUrl && new URL(baseUrl).origin);
  const state = typeof given === 'string' ? await openJson(given, read) : read(given);
  const secrets = new Map<string, string>();
  for (const name of secretsIn(stringifyJson(state))) secrets.set(name, await askSecret(name));
  return fillSecrets(state, secrets) as StorageState;
}

/** A state that was saved on another host or port signs nobody in, and the run would only show a login page. */
export function storageStateWarnings({ cookies, origins }: StorageState, baseUrl: string): string[] {
  const { hostname, origin } = new URL(baseUrl);
  const fits =
    cookies.some(({ domain }) => isForHost(domain, hostname)) ||
    origins.some((each) => each.origin === origin);
  const places = [
    ...new Set([...cookies.map(({ domain }) => domain), ...origins.map((each) => each.origin)]),
  ];
  if (fits || places.length === 0) return [];
  return [`The storage state has nothing for ${origin}. It is for ${places.slice(0, 5).join(', ')}.`];
}

/** For a page in a fresh context. Only a document of an origin can store for it, and no server is asked for that. */
export async function applyStorageState(page: Page, { cookies, origins }: StorageState): Promise<void> {
  const session = await page.createCDPSession();
  try {
    await session.send('Network.setCookies', {
      cookies: cookies.map(({ expires = -1, ...cookie }) => ({
        ...cookie,
        ...(expires >= 0 && { expires }),
      })),
    });
    if (origins.length === 0) return;
    session.on('Fetch.requestPaused', ({ requestId }) => {
      const blank = { responseCode: 200, responseHeaders: [{ name: 'Content-Type', value: 'text/html' }] };
      session
        .send('Fetch.fulfillRequest', { requestId, ...blank, body: btoa('<link rel="icon" href="data:,">') })
        .catch(logFailure('answer with a blank page', TARGET_GONE));
    });
    await session.send('Fetch.enable');
    for (const state of origins) {
      await page.goto(state.origin);
      await page.evaluate(taskSource(readPageScript('#gate'), asSource({ kind: 'restore', state })));
    }
    await page.goto('about:blank');
    await session.send('Page.resetNavigationHistory');
  } catch (error) {
    if (TARGET_GONE.test(messageOf(error))) throw error;
    throw new InputError(`Chrome refused the storage state: ${messageOf(error)}`);
  } finally {
    await session.detach().catch(logFailure('detach from the page', TARGET_GONE));
  }
}
