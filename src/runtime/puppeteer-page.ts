import type { Protocol } from 'devtools-protocol';
import type { ConnectionTransport, Page } from 'puppeteer-core';
// The public `connect` would bring a megabyte of WebDriver BiDi and Node code into the extension.
import { _connectToCdpBrowser } from 'puppeteer-core/internal/cdp/BrowserConnector.js';
import { messageOf } from '../base/errors.ts';
import type { Connection } from '../network/cdp/connection.ts';
import type { Method, ProtocolEvent } from '../network/protocol.ts';

interface Message {
  id: number;
  method: Method;
  params?: never;
  sessionId?: string;
}

const TAB = 'faultline-tab';
const PAGE = 'faultline-page';

/** The engine owns these, or they would change the page for nothing. */
const IGNORED_COMMANDS =
  /^(Runtime\.runIfWaitingForDebugger|Emulation\.setAutomationOverride|(Performance|Log|Audits|WebMCP)\.enable)$/;

const pages = new WeakMap<Connection, Promise<Page>>();

/** Puppeteer on the tab that an engine is already connected to. */
export function puppeteerPageOf(connection: Connection): Promise<Page> {
  // One for each connection: Chrome lists a page's contexts only to the first to enable `Runtime`.
  const page = pages.get(connection) ?? connect(connection);
  pages.set(connection, page);
  return page;
}

async function connect(connection: Connection): Promise<Page> {
  const browser = await _connectToCdpBrowser(new TabTransport(connection), '', {
    defaultViewport: null,
    networkEnabled: false,
  });
  const [page] = await browser.pages();
  // The internal module declares the same classes a second time.
  return page as unknown as Page;
}

/**
 * Shows Puppeteer a browser with one tab, and its popups if the port reaches them. Its own transport for extensions
 * would detach the engine's service workers and miss the frames that are already attached, so it is told of frames only.
 */
class TabTransport implements ConnectionTransport {
  onmessage?: (message: string) => void;
  onclose?: () => void;
  readonly #sessions = new Set<string>();
  /** The sessions whose children Puppeteer has asked for. */
  readonly #watched = new Set<string>();
  /** Puppeteer wants a tab around each page. A page's session has the id of its target. */
  readonly #pageOfTab = new Map([[TAB, PAGE]]);
  readonly #popupUrls = new Map<string, string>();

  constructor(private readonly connection: Connection) {
    const stop = connection.port.listen((event) => {
      this.#followPopup(event);
      this.#forward(event);
    });
    connection.closed.on(() => {
      stop();
      this.onclose?.();
    });
  }

  send(text: string): void {
    const message: Message = JSON.parse(text);
    const { id, sessionId } = message;
    this.#answer(message).then(
      (result) => this.#deliver({ id, sessionId, result }),
      (error: unknown) => this.#deliver({ id, sessionId, error: { message: messageOf(error) } }),
    );
  }

  /** The connection is the engine's to close. */
  close(): void {}

  async #answer({ method, params, sessionId }: Message): Promise<unknown> {
    const { port, targets, documents } = this.connection;
    if (method === 'Target.getBrowserContexts') return { browserContextIds: [] };
    if (method === 'Target.closeTarget') {
      const { targetId = PAGE }: { targetId?: string } = params ?? {};
      return port.send('Page.close', undefined, targetId === PAGE ? undefined : targetId);
    }
    if (method === 'Target.setDiscoverTargets') {
      for (const id of [TAB, PAGE])
        this.#deliver({ method: 'Target.targetCreated', params: { targetInfo: infoOf(id) } });
    } else if (method === 'Target.setAutoAttach') {
      const page = sessionId && this.#pageOfTab.get(sessionId);
      if (!sessionId || page) this.#attach(page || TAB, sessionId);
      else {
        this.#watched.add(sessionId);
        for (const event of targets.attachments()) this.#forward(event);
      }
    } else if (sessionId && !this.#pageOfTab.has(sessionId) && !IGNORED_COMMANDS.test(method)) {
      const session = sessionId === PAGE ? undefined : sessionId;
      // The engine may have enabled it first, and Chrome then lists no contexts.
      if (method === 'Runtime.enable')
        for (const event of documents.creationsIn(session)) this.#forward(event);
      return port.send(method, params, session);
    }
    return {};
  }

  #attach(child: string, parent?: string): void {
    this.#deliver({
      method: 'Target.attachedToTarget',
      sessionId: parent,
      params: { sessionId: child, targetInfo: infoOf(child, this.#popupUrls.get(child)) },
    });
  }

  /** A Recorder step names a popup by its URL. */
  #followPopup({ method, params, sessionId = PAGE }: ProtocolEvent): void {
    if (!this.connection.port.reachesPopups) return;
    if (method === 'Target.attachedToTarget' && params.targetInfo.type === 'page') {
      this.#popupUrls.set(params.sessionId, 'about:blank');
      this.#sessions.add(params.sessionId);
      this.#pageOfTab.set(tabOf(params.sessionId), params.sessionId);
      this.#attach(tabOf(params.sessionId));
    } else if (method === 'Target.detachedFromTarget' && this.#popupUrls.delete(params.sessionId)) {
      const tab = tabOf(params.sessionId);
      this.#sessions.delete(params.sessionId);
      this.#pageOfTab.delete(tab);
      this.#deliver({ method, params, sessionId: tab });
      this.#deliver({ method, params: { sessionId: tab } });
    } else if (method === 'Page.frameNavigated' && !params.frame.parentId)
      this.#movePopup(sessionId, params.frame.url + (params.frame.urlFragment ?? ''));
    else if (method === 'Page.navigatedWithinDocument' && this.#isTopFrame(params.frameId))
      this.#movePopup(sessionId, params.url);
  }

  #isTopFrame(frameId: string): boolean {
    return this.connection.targets
      .attachments()
      .some(({ params: { targetInfo } }) => targetInfo.type === 'page' && targetInfo.targetId === frameId);
  }

  #movePopup(sessionId: string, url: string): void {
    if (!this.#popupUrls.has(sessionId)) return;
    this.#popupUrls.set(sessionId, url);
    this.#deliver({ method: 'Target.targetInfoChanged', params: { targetInfo: infoOf(sessionId, url) } });
  }

  #forward({ method, params, sessionId = PAGE }: ProtocolEvent): void {
    if (/^(Network|Fetch)\./.test(method) || (sessionId !== PAGE && !this.#sessions.has(sessionId))) return;
    if (method === 'Target.attachedToTarget') {
      if (
        params.targetInfo.type !== 'iframe' ||
        !this.#watched.has(sessionId) ||
        this.#sessions.has(params.sessionId)
      )
        return;
      this.#sessions.add(params.sessionId);
    }
    if (method === 'Target.detachedFromTarget' && !this.#sessions.delete(params.sessionId)) return;
    this.#deliver({ method, params, sessionId });
  }

  #deliver(message: object): void {
    this.onmessage?.(JSON.stringify(message));
  }
}

function tabOf(popup: string): string {
  return `${TAB}-${popup}`;
}

function infoOf(targetId: string, url = 'about:blank'): Protocol.Target.TargetInfo {
  return {
    targetId,
    type: targetId.startsWith(TAB) ? 'tab' : 'page',
    title: '',
    url,
    attached: true,
    canAccessOpener: false,
  };
}
