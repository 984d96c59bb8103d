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
 * Shows Puppeteer a browser with one tab. Its own transport for extensions would detach the engine's
 * service workers and miss the frames that are already attached, so it is told of frames only.
 */
class TabTransport implements ConnectionTransport {
  onmessage?: (message: string) => void;
  onclose?: () => void;
  readonly #sessions = new Set<string>();
  /** The sessions whose children Puppeteer has asked for. */
  readonly #watched = new Set<string>();

  constructor(private readonly connection: Connection) {
    const stop = connection.port.listen((event) => this.#forward(event));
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
    if (method === 'Target.closeTarget') return port.send('Page.close');
    if (method === 'Target.setDiscoverTargets') {
      for (const id of [TAB, PAGE])
        this.#deliver({ method: 'Target.targetCreated', params: { targetInfo: infoOf(id) } });
    } else if (method === 'Target.setAutoAttach') {
      if (!sessionId || sessionId === TAB) {
        const child = sessionId ? PAGE : TAB;
        this.#deliver({
          method: 'Target.attachedToTarget',
          sessionId,
          params: { sessionId: child, targetInfo: infoOf(child) },
        });
      } else {
        this.#watched.add(sessionId);
        for (const event of targets.attachments()) this.#forward(event);
      }
    } else if (sessionId && sessionId !== TAB && !IGNORED_COMMANDS.test(method)) {
      const session = sessionId === PAGE ? undefined : sessionId;
      // The engine may have enabled it first, and Chrome then lists no contexts.
      if (method === 'Runtime.enable')
        for (const event of documents.creationsIn(session)) this.#forward(event);
      return port.send(method, params, session);
    }
    return {};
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

function infoOf(targetId: string): Protocol.Target.TargetInfo {
  return {
    targetId,
    type: targetId === TAB ? 'tab' : 'page',
    title: '',
    url: 'about:blank',
    attached: true,
    canAccessOpener: false,
  };
}
