import { positionsOf } from '../judge/exceptions.ts';
import { type SweepResult, VERDICTS } from '../judge/results.ts';
import type { CleanRun, PageException } from '../observe/observations.ts';
import { SourceLocator } from '../report/source-locator.ts';
import { type Discovery, replayOf } from './discover.ts';
import type { SweepRunOptions } from './observed-run.ts';

/** A result, with all that its verdict rests on, if it has one. */
export interface Examined {
  result: SweepResult;
  evidence?: object;
}

export function runOptionsOf(discovery: Discovery, live: boolean, signal: AbortSignal): SweepRunOptions {
  const { host, ignored, endless } = discovery;
  return { host, ignored, endless, signal, replay: live ? undefined : replayOf(discovery) };
}

/** What all the faulted runs of one scenario or crawled page start from. */
export class SweptPage {
  readonly #locator: SourceLocator;
  readonly #shared = new Map<string, Promise<unknown>>();

  /** `clean` was made as the faulted runs are. Each call of `options` gives those for one more run. */
  constructor(
    readonly discovery: Discovery,
    readonly clean: CleanRun,
    readonly options: () => SweepRunOptions,
  ) {
    this.#locator = new SourceLocator(discovery.recording);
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
