import { parseJson, stringifyJson } from '../../base/json.ts';
import { sleep } from '../../base/timers.ts';
import type { PageReport, PopupEffect } from '../../network/session/wire.ts';
import type { Pages } from '../../network/upstream.ts';
import type { EventOf } from '../session.ts';
import { swapsBetween } from './fresh-values.ts';
import type { ReplayContext } from './replay-context.ts';

/** A page needs a moment to start listening, and to notice one thing before the next. */
const PAUSE_MS = { shortest: 50, longest: 300, beforeClose: 1100 };

/** Gives each popup that the page opens what the next recorded one handed back. */
export class ReplayedPopups {
  readonly #answered = new Set<string>();

  constructor(
    private readonly context: ReplayContext,
    private readonly recorded: EventOf<'popup'>[],
  ) {}

  rewind(): void {
    this.#answered.clear();
  }

  /** A page may open a popup blank, and send it somewhere later. */
  async onOpened(pages: Pages, { id, url }: PageReport & { kind: 'popup' }, origin: string): Promise<void> {
    const { answers, findings, options, clock, pace, ended } = this.context;
    const popup = this.recorded[this.#answered.size] ?? this.recorded.at(-1);
    if (!url || !popup || this.#answered.has(id)) return;
    const [was, is] = [URL.parse(popup.url ?? url), URL.parse(url)];
    if (
      !was ||
      !is ||
      was.pathname !== is.pathname ||
      (popup.origin !== origin && !(answers.isApp(origin) && answers.isApp(popup.origin)))
    )
      return findings.addMiss(`The popup ${url.slice(0, 500)}`);
    this.#answered.add(id);
    answers.echo.learn(
      [...was.searchParams].flatMap(
        ([name, value]) => swapsBetween(value, is.searchParams.get(name) ?? value) ?? [],
      ),
    );
    let last = popup.at;
    for (const { at, effect } of popup.effects) {
      const longest =
        options.speed === 'recorded'
          ? Infinity
          : effect.type === 'close'
            ? PAUSE_MS.beforeClose
            : PAUSE_MS.longest;
      await sleep(Math.min(Math.max(at - last, PAUSE_MS.shortest), longest), ended);
      if (ended.aborted) return;
      last = at;
      await clock.catchUpWith(at);
      // The app may be on another origin than it was recorded on.
      const text = answers.echo
        .replacerFor()(stringifyJson(effect))
        .replace(/(?<=")https?:\/\/[^"/]+/g, (found) => (found === popup.origin ? origin : found));
      await pages.tell(
        { kind: 'popupEffect', id, effect: parseJson(text) as unknown as PopupEffect },
        origin,
      );
      pace.onPushed(at);
    }
  }
}
