import { Replay, type ReplayOptions } from '../../session/replay/replay.ts';
import { gapsOf, type Session } from '../../session/session.ts';

/** Playwright's options of these names. */
export interface BrowserSettings {
  locale: string | undefined;
  timezoneId: string | undefined;
}

/** A replay in a browser whose locale and time zone Playwright may have set, in which case Chrome refuses another. */
export class TestReplay {
  readonly replay: Replay;
  readonly #cautions: string[];

  constructor(
    session: Session,
    baseUrl: string | undefined,
    options: ReplayOptions,
    { locale, timezoneId }: BrowserSettings,
  ) {
    this.replay = new Replay(session, URL.parse(baseUrl ?? '')?.origin, options);
    const recorded = this.replay.environment;
    this.replay.environment = recorded && {
      ...recorded,
      locale: locale ? undefined : recorded.locale,
      timeZone: timezoneId ? undefined : recorded.timeZone,
    };
    this.#cautions = [
      ...gapsOf(session),
      ...describeDifference('locale', recorded?.locale, locale),
      ...describeDifference('timezoneId', recorded?.timeZone, timezoneId),
    ];
  }

  warnings(): string[] {
    return [
      ...this.#cautions,
      ...[...this.replay.findings.misses].map((miss) => `Not in the session: ${miss}`),
    ];
  }
}

function describeDifference(
  option: string,
  recorded: string | undefined,
  used: string | undefined,
): string[] {
  return recorded && used && recorded !== used
    ? [
        `The session was recorded with the ${option} "${recorded}", and this test has "${used}". Set it with test.use.`,
      ]
    : [];
}
