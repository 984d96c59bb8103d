import * as v from 'valibot';
import { messageOf } from '../../../base/errors.ts';
import type { RequestRecord } from '../../../network/log/request-record.ts';
import { hasConditions } from '../../../rules/conditions.ts';
import { API_TYPES } from '../../../rules/http.ts';
import { MatchSchema } from '../../../rules/match-schema.ts';
import { Matcher } from '../../../rules/matcher.ts';
import { isMessageRule } from '../../../rules/messages/rule-scope.ts';
import type { CommandOf } from '../../../scenario/command-schema.ts';
import { hasCustomRequest } from '../../../scenario/navigation.ts';
import type { CommandData } from '../../../scenario/scenario.ts';
import type { TabContext } from '../tab/tab-context.ts';

/** Lets the app's `restart` hook stand in for a jump's page load, wherever the two would end alike. */
export class AppRestarter {
  /** A run loaded the current page, under nothing that outlasts a restart. */
  #isPageOrdinary = false;

  constructor(private readonly tab: TabContext) {}

  forgetPage(): void {
    this.#isPageOrdinary = false;
  }

  /** False if the page has to be loaded. `commands` are all of the run's. */
  async restart(command: CommandOf<'navigate'>, commands: CommandData[]): Promise<boolean> {
    const { bridge, engine, state } = this.tab;
    const wasOrdinary = this.#isPageOrdinary;
    this.#isPageOrdinary = this.#isOrdinary(commands) && isPlainVisit(command);
    if (!wasOrdinary || !this.#isPageOrdinary || !bridge.app.published?.canRestart) return false;
    if (!command.url.startsWith(`${state.location.site}/`) || !this.#isQuiet()) return false;
    if (!(await this.#isLoadUnneeded(commands, command.url))) return false;

    if (!state.choices.keepsLog) {
      engine.log.clear(isPartOfLoad);
      bridge.signals.clear();
    }
    return bridge.app.restart(command.url).catch((error: unknown) => {
      this.forgetPage();
      throw new Error(`the app’s restart hook threw: ${messageOf(error)}`);
    });
  }

  /** Recordings and replays need the load itself, and a server may answer it by cookie or header. */
  #isOrdinary(commands: CommandData[]): boolean {
    const { state, engine } = this.tab;
    if (state.activity.recording || state.activity.replay || hasConditions(engine.config.conditions))
      return false;
    // A connection that a restart leaves open may be one that no gate has reached.
    const usesConnections =
      engine.config.reachedConnections.length > 0 ||
      engine.config.rules.some((rule) => rule.enabled && isMessageRule(rule));
    return !usesConnections && !commands.some(({ type }) => type === 'conditions');
  }

  /** A load cancels what is under way, where a restart would let its answer into the new run. */
  #isQuiet(): boolean {
    const { pipeline, traffic } = this.tab.engine;
    return pipeline.held.list().length === 0 && traffic.busy().length === 0;
  }

  /** Whether no rule acted on the page's document, scripts and styles, and no rule or wait matches them now. */
  async #isLoadUnneeded(commands: CommandData[], url: string): Promise<boolean> {
    const { log, pipeline, connection } = this.tab.engine;
    const topFrame = await connection?.mainFrameId;
    const parts = [...log.all()].filter(isPartOfLoad);
    const start = parts.findLastIndex(
      ({ request, frameId }) => request.type === 'document' && frameId === topFrame,
    );
    const load = parts.slice(start);
    const document = parts[start]?.request;
    if (!document || load.some(({ trace }) => trace?.effects.length)) return false;

    const waits = trafficWaitsOf(commands);
    return ![{ ...document, url }, ...load.map(({ request }) => request)].some(
      (request) => pipeline.rules.matching(request).length > 0 || waits.some((wait) => wait.matches(request)),
    );
  }
}

/** One that reads a variable may turn out to be for anything. */
function trafficWaitsOf(commands: CommandData[]): Matcher[] {
  return commands.flatMap((command) => {
    if (command.type !== 'waitForRequest' && command.type !== 'waitForResponse') return [];
    const parsed = v.safeParse(MatchSchema, command.match);
    return new Matcher(parsed.success ? parsed.output : {});
  });
}

function isPlainVisit(command: CommandOf<'navigate'>): boolean {
  return !hasCustomRequest(command) && !command.frame?.length;
}

function isPartOfLoad({ request: { type } }: RequestRecord): boolean {
  return !API_TYPES.includes(type) && type !== 'preflight' && type !== 'call';
}
