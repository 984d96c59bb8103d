import type { BrowserDriver } from '../runtime/browser-driver.ts';
import type { RunHandle } from '../runtime/create-run.ts';
import type { StorageState } from '../session/formats/storage-state.ts';
import { readStart } from '../session/recording/read-start.ts';
import { isPageScenario } from '../sweep/plan/fault-scenario.ts';
import type { SweepHost } from '../sweep/run/observed-run.ts';
import type { BrowserSource } from './browser-source.ts';
import { certificateWarnings } from './certificates.ts';
import { createRunInBrowser } from './page-run.ts';
import { readPageScript } from './page-scripts.ts';
import type { SweepTarget } from './plan-sweep.ts';

/**
 * For the scenario's runs, and for those of crawled pages. These start with the cookies and the storage that the scenario
 * has left, so that its sign-in holds and its writes are not sent again.
 */
export function sweepHosts(
  source: BrowserSource,
  { scenario: swept, site, baseUrl, isPublished }: SweepTarget,
  crawls: boolean,
  onWarning: (warning: string) => void,
): Record<'start' | 'crawled', SweepHost> {
  const probeSource = readPageScript('#probe');
  let state: StorageState | undefined;
  const warnOnClose = (handle: RunHandle): RunHandle => ({
    ...handle,
    close() {
      for (const warning of certificateWarnings(handle.driver)) onWarning(warning);
      return handle.close();
    },
  });
  const createRun: SweepHost['createRun'] = async (scenario, setup) => {
    const handle = warnOnClose(
      await createRunInBrowser(source, scenario, { ...setup, baseUrl, isPublished }),
    );
    if (!crawls || !setup.sink || isPageScenario(swept)) return handle;
    const keepState = async (): Promise<void> => {
      if (!handle.driver.page.isClosed()) state = await readState(handle.driver);
    };
    return { ...handle, close: () => keepState().finally(handle.close) };
  };
  return {
    start: { probeSource, createRun },
    crawled: {
      probeSource,
      createRun: (scenario, setup) =>
        createRunInBrowser(source, scenario, { ...setup, baseUrl: baseUrl ?? site }, state).then(warnOnClose),
    },
  };
}

async function readState({ host: { engine, connection }, page }: BrowserDriver): Promise<StorageState> {
  const [{ start }, cookies] = await Promise.all([
    readStart(engine.gateSource, connection),
    page.browserContext().cookies(),
  ]);
  return {
    origins: start.origins,
    cookies: cookies.map(({ name, value, domain, path, expires, httpOnly, secure, sameSite }) => ({
      ...{ name, value, domain, path, expires, httpOnly, secure },
      sameSite: sameSite === 'Default' ? undefined : sameSite,
    })),
  };
}
