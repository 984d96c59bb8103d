import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import { logFailure } from '../../base/debug-log.ts';
import { headerValue } from '../../rules/headers.ts';
import type { Session } from '../../session/session.ts';

const FETCH_MS = 10_000;
const LIBRARY = /node_modules|\/vendor[/.-]/;
const SEARCHED_FRAMES = 10;

/** Finds where an exception is in the app's own source, through the source maps of the scripts that were recorded. */
export class SourceLocator {
  readonly #maps = new Map<string, Promise<TraceMap | undefined>>();

  constructor(private readonly recording: Pick<Session, 'entries'>) {}

  /** Takes a stack as `url:line:column`, and gives its innermost place that is not a library's. */
  async locate(positions: string[]): Promise<string | undefined> {
    const places = await Promise.all(
      positions.slice(0, SEARCHED_FRAMES).map((position) => this.#original(position)),
    );
    return places.find((place) => !LIBRARY.test(place)) ?? places[0];
  }

  async #original(position: string): Promise<string> {
    const [, url = '', line, column] = /^(.*):(\d+):(\d+)$/.exec(position) ?? [];
    const reading = this.#maps.get(url) ?? this.#readMap(url).catch(logFailure('read a source map'));
    this.#maps.set(url, reading);
    const map = await reading;
    const found =
      map &&
      Number(line) > 0 &&
      Number(column) > 0 &&
      originalPositionFor(map, { line: Number(line), column: Number(column) - 1 });
    return found && found.source !== null ? `${found.source}:${found.line}:${found.column + 1}` : position;
  }

  async #readMap(scriptUrl: string): Promise<TraceMap | undefined> {
    const script = this.recording.entries.find(
      ({ request, response }) => request.url === scriptUrl && response.content.text,
    );
    if (!script) return undefined;
    const { headers, content } = script.response;
    const comment = content.text?.slice(content.text.lastIndexOf('//# sourceMappingURL='));
    const named =
      headerValue(headers, 'sourcemap') ?? /^\/\/# sourceMappingURL=(\S+)/.exec(comment ?? '')?.[1];
    const url = named ? URL.parse(named, scriptUrl) : undefined;
    // The script names the address, so nothing is fetched from anywhere but where the script came from.
    if (!url || (url.protocol !== 'data:' && url.origin !== new URL(scriptUrl).origin)) return undefined;
    const response = await fetch(url, {
      redirect: 'error',
      credentials: 'omit',
      signal: AbortSignal.timeout(FETCH_MS),
    });
    if (!response.ok) return undefined;
    return new AnyMap(await response.text(), url.protocol === 'data:' ? scriptUrl : url.href);
  }
}
