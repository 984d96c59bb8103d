import * as v from 'valibot';
import { messageOf } from '../../../base/errors.ts';
import type { RequestRecord } from '../../../network/log/request-record.ts';
import { hasConditions } from '../../../rules/conditions.ts';
import { API_TYPES } from '../../../rules/http.ts';
import { MatchSchema } from '../../../rules/match-schema.ts';
import { Matcher } from '../../../rules/matcher.ts';
import type { CommandOf } from '../../../scenario/command-schema.ts';
import { allCommands } from '../../../scenario/library.ts';
import type { Tab } from '../tab/tab.ts';
import type { Playing } from './player.ts';

/** Lets the app's `restart` hook stand in for a jump's page load, wherever the two would end alike. */
export class AppRestarter {
  /** A run loaded the current page, under nothing that outlasts a restart. */
  #isPageOrdinary = false;

  constructor(private readonly tab: Tab) {}

  forgetPage(): void {
    this.#isPageOrdinary = false;
  }

  /** False if the page has to be loaded. */
  async restart(playing: Playing, command: CommandOf<'navigate'>): Promise<boolean> {
    const { bridge, engine, choices } = this.tab;
    const wasOrdinary = this.#isPageOrdinary;
    this.#isPageOrdinary = this.#isOrdinary(playing) && isPlainVisit(command);
    if (!wasOrdinary || !this.#isPageOrdinary || !bridge.app.published?.canRestart) return false;
    if (!command.url.startsWith(`${this.tab.location.site}/`) || !this.#isQuiet()) return false;
    if (!(await this.#isLoadUnneeded(playing, command.url))) return false;

    if (!choices.keepsLog) {
      engine.log.clear(isPartOfLoad);
      bridge.signals.clear();
    }
    return bridge.app.restart(command.url).catch((error: unknown) => {
      this.forgetPage();
      throw new Error(`the app’s restart hook threw: ${messageOf(error)}`);
    });
  }

  /** Recordings, replays and reports need the load itself, and a server may answer it by cookie or header. */
  #isOrdinary({ run, library, isDirected }: Playing): boolean {
    const { recorder, replayer, engine } = this.tab;
    if (isDirected || recorder.isOn || replayer.current || hasConditions(engine.config.conditions))
      return false;
    return !allCommands(run.scenario, library).some(({ type }) => type === 'conditions');
  }

  /** A load cancels what is under way, where a restart would let its answer into the new run. */
  #isQuiet(): boolean {
    const { pipeline, traffic } = this.tab.engine;
    return pipeline.held.list().length === 0 && traffic.busy().length === 0;
  }

  /** Whether no rule acted on the page's document, scripts and styles, and no rule or wait is out for them now. */
  async #isLoadUnneeded(playing: Playing, url: string): Promise<boolean> {
    const { log, pipeline, connection } = this.tab.engine;
    const topFrame = await connection?.mainFrameId;
    const parts = [...log.all()].filter(isPartOfLoad);
    const start = parts.findLastIndex(
      ({ request, frameId }) => request.type === 'document' && frameId === topFrame,
    );
    const load = parts.slice(start);
    const document = parts[start]?.request;
    if (!document || load.some(({ trace }) => trace?.effects.length)) return false;

    const waits = trafficWaitsOf(playing);
    return ![{ ...document, url }, ...load.map(({ request }) => request)].some(
      (request) => pipeline.rules.matching(request).length > 0 || waits.some((wait) => wait.matches(request)),
    );
  }
}

/** One that reads a variable may turn out to be for anything. */
function trafficWaitsOf({ run, library }: Playing): Matcher[] {
  return allCommands(run.scenario, library).flatMap((command) => {
    if (command.type !== 'waitForRequest' && command.type !== 'waitForResponse') return [];
    const parsed = v.safeParse(MatchSchema, command.match);
    return new Matcher(parsed.success ? parsed.output : {});
  });
}

function isPlainVisit({ method, headers, body, frame }: CommandOf<'navigate'>): boolean {
  return !method && !headers && body === undefined && !frame?.length;
}

function isPartOfLoad({ request: { type } }: RequestRecord): boolean {
  return !API_TYPES.includes(type) && type !== 'preflight';
}
