import type { Page, TestInfo } from '@playwright/test';
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { parse } from '../../base/parse.ts';
import { fromProgramValue, toProgramValue } from '../../base/program-values.ts';
import { fields } from '../../base/schemas.ts';
import type { RunHandle } from '../../runtime/create-run.ts';
import { stepsThrough } from '../../scenario/library.ts';
import type { Variables } from '../../scenario/references.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { DEFAULT_REPLAY } from '../../session/replay/replay.ts';
import { Faultline } from '../attach.ts';
import { withCallerStacks } from '../caller-stack.ts';
import type { NodeHost } from '../node-host.ts';
import { createRunOnHost } from '../page-run.ts';
import { findScenario, readSessionFile } from './find-scenario.ts';
import type { PlayOptions, ReplayOptions } from './fixture-types.ts';
import { attachCapture, reportOnTest } from './report.ts';
import { type BrowserSettings, TestReplay } from './test-replay.ts';

/** @internal */
export interface TestSetup extends BrowserSettings {
  page: Page;
  baseURL: string | undefined;
  testInfo: TestInfo;
}

const PlaySchema = fields({
  until: v.optional(v.string()),
  variables: v.optional(v.record(v.string(), v.unknown())),
  scenarios: v.optional(v.array(v.unknown())),
  live: v.optional(v.boolean()),
});

const ReplaySchema = fields({
  scope: v.optional(v.picklist(['all', 'api']), DEFAULT_REPLAY.scope),
  speed: v.optional(v.picklist(['instant', 'recorded']), DEFAULT_REPLAY.speed),
  onMiss: v.optional(v.picklist(['fail', 'pass']), DEFAULT_REPLAY.onMiss),
});

/** All that `attach` gives, and scenarios and sessions too. A wait with no timeout of its own lasts as long as the test. */
export class FaultlineFixture extends Faultline {
  readonly #host: NodeHost;
  readonly #test: TestSetup;
  readonly #testEnd: AbortController;
  #playing: RunHandle | undefined;
  /** The one that `replay` began, and the one of a session that `play` was given. */
  #replays: { ofTest?: TestReplay; ofRun?: TestReplay } = {};

  static {
    withCallerStacks(FaultlineFixture.prototype);
  }

  /** @internal */
  constructor(host: NodeHost, test: TestSetup, testEnd = new AbortController()) {
    super(host, testEnd.signal);
    this.#host = host;
    this.#test = test;
    this.#testEnd = testEnd;
  }

  /** @internal */
  static async start(host: NodeHost, test: TestSetup): Promise<FaultlineFixture> {
    await host.engine.configure({ site: URL.parse(test.baseURL ?? '')?.origin });
    return new FaultlineFixture(host, test);
  }

  /**
   * Plays a scenario from its start through the step `until`, and stays there, with its faults on and its requests
   * held. Takes a scenario, a file, or the name of one that the app publishes. Gives the scenario's variables.
   */
  async play(source: Scenario | string | URL, options: PlayOptions | string = {}): Promise<Variables> {
    const given = typeof options === 'string' ? { until: options } : options;
    const { until, variables, scenarios = [], live } = parse(PlaySchema, fromProgramValue(given));
    const host = this.#host;
    const { rules } = host;
    const timeLimit = this.#testEnd.signal;
    await this.#endRun();
    // The app may be loaded once before the scenario starts, which must not use up the test's own rules.
    await host.set({ rules: [] });
    try {
      const context = { host, baseUrl: this.#baseUrl(), timeLimit };
      const {
        scenario,
        session,
        actionTimes,
        omissions = [],
        ...found
      } = await findScenario(source, scenarios, context);
      stepsThrough(scenario, until);
      const baseUrl = context.baseUrl ?? session?.site;
      const { ofTest } = this.#replays;
      const ofRun =
        session && !live && !ofTest
          ? new TestReplay(session, baseUrl, DEFAULT_REPLAY, this.#test)
          : undefined;
      this.#replays = { ofTest, ofRun };
      this.#playing = await createRunOnHost(host, scenario, {
        ...{ ...found, baseUrl, rules, variables, timeLimit },
        ...(ofRun && { replay: ofRun.replay, actionTimes }),
        onReady: () => this.mark(),
        onCapture: (capture) => attachCapture(this.#test.testInfo, capture),
      });
      host.run = this.#playing.run;
      for (const omission of omissions) host.engine.pipeline.warnings.add(omission);
      return await this.resume(until);
    } finally {
      if (host.rules.length === 0 && rules.length > 0) await host.set({ rules });
    }
  }

  /** Plays on from where `play` stopped, through the named step or to the end. */
  async resume(until?: string): Promise<Variables> {
    if (!this.#playing) throw new InputError('There is no scenario to resume. Call play first');
    const { run, driver } = this.#playing;
    if (stepsThrough(run.scenario, until).length < run.done)
      throw new InputError(`"${run.scenario.name}" is past the step "${until}". Call play to start it again`);
    await run.playThrough(until);
    // Playwright takes screenshots by the size that it knows of.
    const viewport = driver.page.viewport();
    if (viewport) await this.#test.page.setViewportSize({ width: viewport.width, height: viewport.height });
    return toProgramValue(run.variables);
  }

  /** From now on, answers the page's requests from a session or a HAR file. Rules act on top of those answers. */
  async replay(file: string | URL, options: ReplayOptions = {}): Promise<void> {
    const wanted = parse(ReplaySchema, options);
    const session = await readSessionFile(file);
    await this.#endRun();
    const ofTest = new TestReplay(session, this.#test.baseURL ?? session.site, wanted, this.#test);
    this.#replays = { ofTest };
    await this.#host.setReplay(ofTest.replay);
  }

  /** Also what a replay had no answer for, and what went otherwise than a scenario planned. */
  override warnings(): string[] {
    const { ofTest, ofRun = ofTest } = this.#replays;
    const ofScenario = this.#playing?.run.warnings.list() ?? [];
    return [...new Set([...super.warnings(), ...ofScenario, ...(ofRun?.warnings() ?? [])])];
  }

  /** The fixture does this by itself when the test ends. */
  override async detach(): Promise<void> {
    await this.#playing?.run.end();
    await super.detach();
  }

  /**
   * Ends the waits that are still on, so that the report of a test that timed out says what they were for.
   * @internal
   */
  async finish(): Promise<void> {
    const { engine } = this.#host;
    this.#testEnd.abort();
    try {
      await reportOnTest(this.#test.testInfo, this.#host, this.warnings());
    } finally {
      // Released, a held write would reach the server behind the next test's back.
      for (const { id } of engine.pipeline.held.all())
        engine.pipeline.held.release(id, { type: 'fail', error: 'aborted' });
      await this.detach();
    }
  }

  /** Without a `baseURL`, relative URLs go by the page that is open. */
  #baseUrl(): string | undefined {
    const { baseURL, page } = this.#test;
    return baseURL ?? (page.url().startsWith('http') ? page.url() : undefined);
  }

  async #endRun(): Promise<void> {
    const playing = this.#playing;
    this.#playing = undefined;
    this.#host.run = undefined;
    this.#replays = { ofTest: this.#replays.ofTest };
    await playing?.close();
    await playing?.driver.changeLayer({ replay: undefined });
  }
}
