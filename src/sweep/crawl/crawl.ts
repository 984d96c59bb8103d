import { messageOf } from '../../base/errors.ts';
import type { Held } from '../../network/held-requests.ts';
import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import { coversPath } from '../../rules/endpoints/id-folder.ts';
import { API_TYPES } from '../../rules/http.ts';
import type { RuleInput } from '../../rules/rule.ts';
import type { BrowserDriver } from '../../runtime/browser-driver.ts';
import { typeOf } from '../../session/har-entry.ts';
import { pageScenario } from '../plan/fault-scenario.ts';
import { type Discovery, discover } from '../run/discover.ts';
import type { SweepHost } from '../run/observed-run.ts';
import { type CrawledPage, CrawlPlan } from './crawl-plan.ts';
import { reasonToSkip, reasonToStop } from './unsafe-links.ts';

export interface CrawlOptions {
  /** With the start page. */
  pages: number;
  site: string;
  /** Its runs are signed in as the start has left the browser. */
  host: SweepHost;
  signal: AbortSignal;
  /** Called whenever the list changes, and so before any page of it is visited. `added` are those that are new in it. */
  onPlan(pages: readonly CrawledPage[], added: readonly CrawledPage[]): void;
}

export interface Crawl {
  /** The start's first. Each has only the endpoints that were first seen on it. */
  discoveries: Discovery[];
  pages: CrawledPage[];
}

const GUARD: RuleInput = {
  id: 'crawl',
  match: { types: ['document', ...API_TYPES] },
  action: { type: 'hold' },
};

/** Opens the addresses of the app's own links. It clicks nothing, so no handler of a link can send anything. */
export async function crawl(start: Discovery, options: CrawlOptions): Promise<Crawl> {
  const { site, signal, onPlan } = options;
  const plan = new CrawlPlan(
    site,
    start.clean.points.flatMap(({ snapshot }) => snapshot.route || []),
    options.pages - 1,
  );
  const discoveries = [start];
  if (options.pages > 1) onPlan(plan.pages, plan.add(start.clean.links));
  for (let page = plan.next; page; page = plan.next) {
    const visited = await visit(page.address, start, options);
    signal.throwIfAborted();
    if (typeof visited === 'string') {
      Object.assign(page, { state: 'skipped', note: visited });
      onPlan(plan.pages, [page]);
      continue;
    }
    const known = discoveries.flatMap(({ endpoints }) => endpoints);
    const endpoints = visited.endpoints
      .filter(({ endpoint }) => !known.some((each) => isSameEndpoint(each.endpoint, endpoint)))
      .map((found) => ({ ...found, page: page.address }));
    // A page with nothing new is not swept, and its recording is not kept.
    if (endpoints.length > 0) discoveries.push({ ...visited, endpoints });
    Object.assign(page, { state: 'visited', note: oddityOf(visited) });
    onPlan(plan.pages, plan.add(visited.clean.links));
  }
  return { discoveries, pages: plan.pages };
}

/** Or why the visit was broken off. */
async function visit(
  address: string,
  { ignored }: Discovery,
  { host, site, signal }: CrawlOptions,
): Promise<Discovery | string> {
  let refusal: string | undefined;
  // Only now is it known where a link redirects to, and what its page sends as it loads.
  const createRun: SweepHost['createRun'] = async (scenario, setup) => {
    const handle = await host.createRun({ ...scenario, rules: [GUARD] }, setup);
    const { held } = handle.driver.pipeline;
    const stop = held.added.on((each) => {
      if (each.rule.id !== handle.run.overlay.engineIdOf('crawl')) return;
      const reason = reasonToRefuse(each, handle.driver, site);
      refusal ??= reason;
      held.release(each.id, reason ? { type: 'fail', error: 'aborted' } : undefined);
    });
    return { ...handle, close: () => handle.close().finally(stop) };
  };
  const found = await discover(pageScenario(address), {
    host: { ...host, createRun },
    site,
    ignored,
    signal,
  }).then(
    (discovery) => ({ ...discovery, host, page: address }),
    (error: unknown) => `did not load. ${messageOf(error instanceof Error ? (error.cause ?? error) : error)}`,
  );
  return refusal ? `${refusal}, and was stopped` : found;
}

function reasonToRefuse(
  { request, rowId = 0 }: Held,
  { host }: BrowserDriver,
  site: string,
): string | undefined {
  if (request.type !== 'document') return reasonToStop(request);
  if (request.method !== 'GET') return 'submits a form';
  const frameId = host.engine.log.get(rowId)?.frameId;
  const isInFrame = frameId !== undefined && frameId !== host.connection.documents.topFrameId;
  return isInFrame ? reasonToStop(request) : reasonToSkip({ url: request.url, words: '' }, site);
}

function oddityOf({ recording, isLoginOnly }: Discovery): string | undefined {
  const status = recording.entries.find(
    (entry) => typeOf(entry) === 'document' && entry.response.status >= 400,
  )?.response.status;
  if (status) return `is answered with ${status}`;
  return isLoginOnly ? 'shows a login' : undefined;
}

/** Each page tells ids from names by its own calls, so one may know better than another. */
function isSameEndpoint(one: Endpoint, other: Endpoint): boolean {
  return (
    (['method', 'origin', 'operation'] as const).every((field) => one[field] === other[field]) &&
    (coversPath(one.path, other.path) || coversPath(other.path, one.path))
  );
}
