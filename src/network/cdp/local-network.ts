import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../../base/debug-log.ts';
import { isLoopback } from '../../rules/http.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { RequestRecord } from '../log/request-record.ts';
import { type ProtocolEvent, type ProtocolPort, TARGET_GONE } from '../protocol.ts';

const PRIVATE_HOST = /^(10|192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+)+$|\.local$/;
const REFUSAL = /LocalNetworkAccess|LOCAL_NETWORK_ACCESS|InsecureLocalNetwork/;

export const LOCAL_NETWORK_ADVICE =
  'Chrome refuses this page’s calls to local addresses, since a page that Faultline answered no longer counts as local. ' +
  'In the site’s settings, allow "Apps on device" and "Local network", then reload.';

/** A page that was answered in the server's place has no address, so Local Network Access takes it for a public one. */
export class LocalNetwork {
  /** Whether a call of the current page has been refused for that reason. */
  isRefused = false;
  readonly #granted = new Set<string>();
  #isNextAnswered = false;
  #isAnswered = false;

  /** Set where permissions can be granted, which is in Node alone. */
  #context: { browserContextId?: string } | undefined;

  constructor(
    private readonly port: ProtocolPort,
    private readonly engine: EngineParts,
    tab: Promise<Protocol.Target.GetTargetInfoResponse>,
  ) {
    // Asked now, since a command that the browser does not know would wait for the paused page to answer it.
    Promise.all([tab, port.send('Browser.getVersion')]).then(
      ([{ targetInfo }]) => {
        this.#context = { browserContextId: targetInfo.browserContextId };
      },
      logFailure('ask about the browser', new RegExp(`wasn't found|${TARGET_GONE.source}`, 'i')),
    );
  }

  /** Gives a local page back what it would have had, where Chrome allows that. */
  async beforeAnswering(url: string, isTopFrame: boolean): Promise<void> {
    if (isTopFrame) this.#isNextAnswered = true;
    else this.#isAnswered = true;
    const { origin } = new URL(url);
    if (!this.#context || this.#granted.has(origin) || !permissionFor(url)) return;
    this.#granted.add(origin);
    await this.#grant(origin).catch(logFailure('allow local network access', TARGET_GONE));
  }

  handle({ method, params, sessionId }: ProtocolEvent): void {
    if (method === 'Network.loadingFailed')
      void this.#onFailure(params.requestId, params.corsErrorStatus?.corsError ?? params.errorText);
    else if (method === 'Network.webSocketFrameError')
      void this.#onFailure(params.requestId, params.errorMessage);
    else if (method === 'Page.frameNavigated' && !params.frame.parentId && !sessionId) {
      [this.#isAnswered, this.#isNextAnswered] = [this.#isNextAnswered, false];
      this.#setRefused(false);
    }
  }

  async #onFailure(networkId: string, error: string): Promise<void> {
    const record = this.#isAnswered ? this.engine.recorder.find(networkId) : undefined;
    // Where an extension can block requests, Chrome gives no reason for a socket that it refused.
    if (!record || !(error ? REFUSAL.test(error) : await this.#lacksPermissionFor(record))) return;
    this.engine.tracerOf(record).warn(LOCAL_NETWORK_ADVICE);
    this.#setRefused(true);
  }

  async #lacksPermissionFor({ request, sessionId }: RequestRecord): Promise<boolean> {
    const name = permissionFor(request.url);
    if (!name || this.engine.pipeline.rules.matching(request).some(({ action }) => action.type === 'block'))
      return false;
    const expression = `navigator.permissions.query({ name: '${name}' }).then(({ state }) => state !== 'granted')`;
    const answer = await this.port
      .send('Runtime.evaluate', { expression, awaitPromise: true, silent: true }, sessionId)
      .catch(logFailure('ask about local network access', TARGET_GONE));
    return answer?.result.value === true;
  }

  #setRefused(isRefused: boolean): void {
    if (isRefused === this.isRefused) return;
    this.isRefused = isRefused;
    this.engine.noticed.emit();
  }

  async #grant(origin: string): Promise<void> {
    for (const name of ['loopback-network', 'local-network']) {
      const grant = { permission: { name }, setting: 'granted', origin } as const;
      // The default context has an id too, which this command does not know.
      await this.port
        .send('Browser.setPermission', { ...grant, ...this.#context })
        .catch(() => this.port.send('Browser.setPermission', grant));
    }
  }
}

/** What a public page needs to reach this URL, if it is a local one. */
function permissionFor(url: string): string | undefined {
  const { hostname } = new URL(url);
  if (isLoopback(hostname)) return 'loopback-network';
  return PRIVATE_HOST.test(hostname) ? 'local-network' : undefined;
}
