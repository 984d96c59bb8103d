import { logFailure } from '../../base/debug-log.ts';
import { isLoopback } from '../../rules/http.ts';
import type { EngineParts } from '../engine-parts.ts';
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
  ) {
    // Asked now, since a command that the browser does not know would wait for the paused page to answer it.
    Promise.all([port.send('Target.getTargetInfo'), port.send('Browser.getVersion')]).then(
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
    const { origin, hostname } = new URL(url);
    if (!this.#context || this.#granted.has(origin) || !(isLoopback(hostname) || PRIVATE_HOST.test(hostname)))
      return;
    this.#granted.add(origin);
    await this.#grant(origin).catch(logFailure('allow local network access', TARGET_GONE));
  }

  handle({ method, params }: ProtocolEvent): void {
    if (method === 'Network.loadingFailed')
      this.#onFailure(params.requestId, params.corsErrorStatus?.corsError ?? params.errorText);
    else if (method === 'Network.webSocketFrameError') this.#onFailure(params.requestId, params.errorMessage);
    else if (method === 'Page.frameNavigated' && !params.frame.parentId) {
      [this.#isAnswered, this.#isNextAnswered] = [this.#isNextAnswered, false];
      this.#setRefused(false);
    }
  }

  #onFailure(networkId: string, error: string): void {
    if (!this.#isAnswered || !REFUSAL.test(error)) return;
    const record = this.engine.recorder.find(networkId);
    if (record) this.engine.tracerOf(record).warn(LOCAL_NETWORK_ADVICE);
    this.#setRefused(true);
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
