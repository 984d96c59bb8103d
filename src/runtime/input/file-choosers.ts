import { logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { until } from '../../base/until.ts';
import type { Connection } from '../../network/cdp/connection.ts';
import { type SessionId, TARGET_GONE } from '../../network/protocol.ts';
import type { ChosenFile } from '../../scenario/input-schema.ts';
import { giveFiles } from './in-page.ts';

/** Keeps the browser's file chooser from opening, and remembers the input that asked for it. */
export class FileChoosers {
  readonly #intercepted = new Set<SessionId>();
  readonly #changed = new Emitter();
  #opened: { backendNodeId?: number; sessionId: SessionId } | undefined;
  #stopListening: (() => void) | undefined;

  constructor(private readonly connection: Connection) {}

  /** In each frame that the tab has by now. */
  async intercept(): Promise<void> {
    const { port, targets } = this.connection;
    this.#stopListening ??= port.listen(({ method, params, sessionId }) => {
      if (method !== 'Page.fileChooserOpened') return;
      this.#opened = { backendNodeId: params.backendNodeId, sessionId };
      this.#changed.emit();
    });
    const sessions = [undefined, ...targets.ofType('iframe').map(({ sessionId }) => sessionId)];
    await Promise.all(
      sessions.filter((each) => !this.#intercepted.has(each)).map((each) => this.#set(each, true)),
    );
  }

  release(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
    for (const sessionId of this.#intercepted) void this.#set(sessionId, false);
  }

  /** Waits for a chooser. Gives the reason if the files were refused. */
  async choose(files: ChosenFile[], signal: AbortSignal): Promise<string | undefined> {
    const { port } = this.connection;
    const { backendNodeId, sessionId } = await until(() => this.#opened, this.#changed, signal);
    this.#opened = undefined;
    if (backendNodeId === undefined)
      return 'Chrome lets nobody answer a picker of the File System Access API';
    const { objectId } = (await port.send('DOM.resolveNode', { backendNodeId }, sessionId)).object;
    const call = {
      objectId,
      functionDeclaration: String(giveFiles),
      arguments: [{ objectId }, { value: files }],
    };
    return (await port.send('Runtime.callFunctionOn', call, sessionId)).result.value;
  }

  async #set(sessionId: SessionId, enabled: boolean): Promise<void> {
    this.#intercepted[enabled ? 'add' : 'delete'](sessionId);
    await this.connection.port
      .send('Page.setInterceptFileChooserDialog', { enabled }, sessionId)
      .catch(logFailure('intercept the file chooser', TARGET_GONE));
  }
}
