import { positionsOf } from '../judge/exceptions.ts';
import { type SweepResult, VERDICTS } from '../judge/results.ts';
import type { CleanRun, PageException } from '../observe/observations.ts';
import { SourceLocator } from '../report/source-locator.ts';
import { playCleanRun } from './clean-run.ts';
import { type Discovery, replayOf } from './discover.ts';
import type { SweepRunOptions } from './observed-run.ts';

/** A result, with all that its verdict rests on, if it has one. */
export interface Examined {
  result: SweepResult;
  evidence?: object;
}

/** What all the faulted runs of one scenario or crawled page start from. */
export class SweptPage {
  readonly #locator: SourceLocator;
  readonly #shared = new Map<string, Promise<unknown>>();

  private constructor(
    readonly discovery: Discovery,
    readonly isLive: boolean,
    /** It was made as the faulted runs are. */
    readonly clean: CleanRun,
    /** Each call gives those for one more run. */
    readonly options: () => SweepRunOptions,
  ) {
    this.#locator = new SourceLocator(discovery.recording);
  }

  /** Makes the second clean run. */
  static async open(discovery: Discovery, isLive: boolean, signal: AbortSignal): Promise<SweptPage> {
    const { host, ignored, endless, scenario } = discovery;
    const options = (): SweepRunOptions => ({
      host,
      ignored,
      endless,
      signal,
      replay: isLive ? undefined : replayOf(discovery),
    });
    return new SweptPage(discovery, isLive, await playCleanRun(scenario, options()), options);
  }

  get cleanRuns(): CleanRun[] {
    return [this.discovery.clean, this.clean];
  }

  async locate(exception: PageException | undefined): Promise<string | undefined> {
    return exception && this.#locator.locate(positionsOf(exception));
  }

  /** For a run that many verdicts compare with. It is made when the first asks for it. */
  once<Result>(name: string, play: () => Promise<Result>): Promise<Result> {
    const run = this.#shared.get(name) ?? play();
    this.#shared.set(name, run);
    return run as Promise<Result>;
  }
}

/** Examines each in turn until one has a flaw. Gives the worst, and of equals one that has pictures. */
export async function worstOf<Case>(
  cases: readonly Case[],
  examine: (each: Case) => Promise<Examined>,
): Promise<Examined | undefined> {
  const rankOf = ({ result }: Examined): number =>
    2 * VERDICTS.indexOf(result.verdict) + Number(!result.pictures);
  let worst: Examined | undefined;
  for (const each of cases) {
    const examined = await examine(each);
    if (!worst || rankOf(examined) < rankOf(worst)) worst = examined;
    if (worst.result.flaw) break;
  }
  return worst;
}

/** Where a run was not as it was meant to be. */
export function missesOf({ replay }: Pick<SweepRunOptions, 'replay'>): string[] {
  return [...(replay?.findings.misses ?? [])].map(
    (call) => `The recording has no answer for ${call}, so that failed too.`,
  );
}
