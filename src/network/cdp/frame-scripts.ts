import type { Method, Params, Result } from '../protocol.ts';

/** A script that runs in each new document, ahead of the document's own. */
export interface FrameScript {
  source: string;
  /** Runs it in a world of its own, and in the documents that exist already too. */
  worldName?: string;
  /** Runs in that world when the script is taken away. */
  undo?: string;
  /** Its owner has to hear of each new context. */
  needsRuntime?: boolean;
  /** The global function through which it reports. It needs `Runtime` too. */
  binding?: string;
}

/** Gives nothing if the command failed. */
export type Send = <M extends Method>(method: M, params?: Params<M>) => Promise<Result<M> | undefined>;

/** The scripts of one frame's target. */
export class FrameScripts {
  readonly #identifiers = new Map<FrameScript, Promise<string | undefined>>();
  #hasRuntime = false;
  #bindings: string[] = [];

  constructor(private readonly send: Send) {}

  async update(wanted: readonly FrameScript[]): Promise<void> {
    for (const script of wanted) {
      if (!this.#identifiers.has(script)) this.#identifiers.set(script, this.#add(script));
    }
    // It is never disabled again, since Puppeteer may share the session.
    if (!this.#hasRuntime && wanted.some(({ needsRuntime }) => needsRuntime)) {
      this.#hasRuntime = true;
      void this.send('Runtime.enable');
    }
    const bindings = [...new Set(wanted.flatMap(({ binding }) => binding ?? []))];
    for (const name of bindings)
      if (!this.#bindings.includes(name)) void this.send('Runtime.addBinding', { name });
    for (const name of this.#bindings)
      if (!bindings.includes(name)) void this.send('Runtime.removeBinding', { name });
    this.#bindings = bindings;
    const unwanted = [...this.#identifiers].filter(([script]) => !wanted.includes(script));
    await Promise.all(
      unwanted.flatMap(([script, identifier]) => {
        this.#identifiers.delete(script);
        const undo = script.undo ? [this.#add({ ...script, source: script.undo })] : [];
        return [identifier, ...undo].map((added) => this.#remove(added));
      }),
    );
  }

  async #add({ source, worldName }: FrameScript): Promise<string | undefined> {
    const script = { source, worldName, runImmediately: worldName !== undefined };
    return (await this.send('Page.addScriptToEvaluateOnNewDocument', script))?.identifier;
  }

  async #remove(added: Promise<string | undefined>): Promise<void> {
    const identifier = await added;
    if (identifier) await this.send('Page.removeScriptToEvaluateOnNewDocument', { identifier });
  }
}
