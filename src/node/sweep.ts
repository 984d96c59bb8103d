import * as v from 'valibot';
import { parse } from '../base/parse.ts';
import { fromProgramValue, toProgramValue } from '../base/program-values.ts';
import { Ordinal, Text } from '../base/schemas.ts';
import { parseScenario } from '../scenario/parse-scenario.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { PageCount } from '../sweep/crawl/crawl-plan.ts';
import { FAILING, type SweepResult, VERDICTS, type Verdict } from '../sweep/judge/results.ts';
import {
  ANSWER_FAULT_NAMES,
  expandFaults,
  SWEEP_FAULT_NAMES,
  type SweepFault,
} from '../sweep/plan/faults.ts';
import { type BrowserOptions, parseHttpUrl } from './browser-source.ts';
import { planSweep, type SweepChoices } from './plan-sweep.ts';
import { inOwnBrowser } from './play.ts';
import { type SweepFiles, type SweepOutcome, toOutcome, writeSweepFiles } from './sweep-output.ts';
import { SweepRun } from './sweep-run.ts';

/** Each is what the flag of the same name is to `faultline sweep`. */
export interface SweepOptions extends BrowserOptions, SweepChoices, Partial<SweepFiles> {
  faults?: (SweepFault | 'all')[] | 'all';
  crawl?: number;
  reorderBudget?: number;
  include?: string[];
  exclude?: string[];
  ignore?: string[];
  failOn?: Verdict[];
  live?: boolean;
  workers?: number;
  /** Ends it early. Once the endpoints are known, it then resolves with what there is. */
  signal?: AbortSignal;
  /** With its pictures. */
  onResult?(result: SweepResult): void;
}

const Texts = v.optional(v.array(Text));
const SettingsSchema = v.object({
  faults: v.optional(v.array(v.picklist([...SWEEP_FAULT_NAMES, 'all'])), ANSWER_FAULT_NAMES),
  crawl: v.optional(PageCount),
  reorderBudget: v.optional(Ordinal),
  failOn: v.optional(v.array(v.picklist(VERDICTS)), [...FAILING]),
  ...{ include: Texts, exclude: Texts, ignore: Texts },
  live: v.optional(v.boolean()),
  workers: v.optional(Ordinal),
});

/** Sweeps a scenario, or the page at a URL. Flaws do not reject it: see `passed`. Files are written only if `out` is given. */
export function sweep(subject: Scenario | string, options?: SweepOptions): Promise<SweepOutcome>;
/** Sweeps the page at `baseUrl`, or the scenario of this name that it publishes. */
export function sweep(options: SweepOptions): Promise<SweepOutcome>;
export async function sweep(
  subject: Scenario | string | SweepOptions,
  more: SweepOptions = {},
): Promise<SweepOutcome> {
  const isScenario = typeof subject === 'object' && 'steps' in subject;
  const given =
    typeof subject === 'string' ? { ...more, baseUrl: subject } : { ...(!isScenario && subject), ...more };
  const options = { ...given, baseUrl: given.baseUrl && parseHttpUrl(given.baseUrl).href };
  const { out, signal = new AbortController().signal } = options;
  const settings = parse(SettingsSchema, {
    ...options,
    faults: options.faults === 'all' ? ['all'] : options.faults,
  });
  const findTarget = await planSweep(
    isScenario ? { scenario: parseScenario(fromProgramValue(subject)) } : undefined,
    options,
  );
  return inOwnBrowser(options, async (source) => {
    const run = await SweepRun.discover(
      source,
      await findTarget(source),
      { ...settings, faults: expandFaults(settings.faults) },
      signal,
    );
    await run.play((result) => options.onResult?.(result), signal);
    if (out !== undefined) await writeSweepFiles(run.report, { ...options, out });
    return toProgramValue(toOutcome(run.report, run.isComplete));
  });
}
