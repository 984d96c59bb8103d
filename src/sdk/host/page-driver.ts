import { containsSubset, isJsonObject } from '../../base/json.ts';
import { sleep } from '../../base/timers.ts';
import type { Pipeline } from '../../network/pipeline.ts';
import { LocalHost } from '../../page/local-host.ts';
import { faultOf, isFaultType } from '../../rules/action.ts';
import { API_TYPES } from '../../rules/http.ts';
import type { AppLink } from '../../scenario/bridge/app-link.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import { INPUT_COMMANDS } from '../../scenario/commands/run-command.ts';
import type { Deadline, Driver, ElementReading, Overlay } from '../../scenario/driver.ts';
import type { InputCommand } from '../../scenario/input-schema.ts';
import { expectMove, hasCustomRequest, unlessHeld } from '../../scenario/navigation.ts';
import { readElements } from '../../scenario/read-elements.ts';
import type { RecorderCommand, Selectors } from '../../scenario/recorder-schema.ts';
import type { CommandData } from '../../scenario/scenario.ts';
import { answerDialogs } from './answer-dialogs.ts';
import type { LinkRouter } from './link-router.ts';
import { queryElements } from './query-elements.ts';

const NEEDS_DEBUGGER = [
  ...INPUT_COMMANDS,
  'close',
  'setViewport',
  'emulateNetworkConditions',
  'conditions',
  'capture',
  'cut',
];
const RECHECK_MS = 15;

/** Plays a scenario from inside the page, which can neither make trusted input nor survive a page load. */
export class PageDriver implements Driver {
  readonly traffic = new LocalHost();
  readonly pipeline: Pipeline = this.traffic.pipeline;
  readonly baseUrl: string;

  constructor(
    readonly app: AppLink,
    private readonly router: LinkRouter,
  ) {
    this.baseUrl = router.home;
  }

  lacks(command: CommandData): string | undefined {
    const feature = featureNeedingDebugger(command);
    return feature && `${feature}, which needs the Faultline extension or CLI`;
  }

  prepare(commands: CommandData[]): void {
    this.traffic.keepsBodies = commands.some(
      ({ type, as }) => type === 'waitForResponse' && as !== undefined,
    );
  }

  watchDialogs = answerDialogs;

  async setOverlay(overlay: Overlay | undefined): Promise<void> {
    this.pipeline.setRules(overlay?.rules ?? []);
    this.traffic.headers = overlay?.apiHeaders ? [{ ...overlay.apiHeaders, types: API_TYPES }] : [];
    await this.traffic.connections.update(Object.values(overlay?.connections ?? {}).flat());
  }

  urlOf(): string {
    return location.href;
  }

  reload(): Promise<void> {
    return this.router.startAtHome();
  }

  whenRendered(): Promise<void> {
    return this.router.whenRendered();
  }

  async navigate({ url }: CommandOf<'navigate'>, { signal }: Deadline): Promise<void> {
    await unlessHeld(this.pipeline.held, signal, async (moving) => {
      const whenMoved = expectMove(this, url);
      await this.router.go(url);
      // An app that has yet to render has no router at work.
      if (this.router.hasLetRender) await whenMoved(moving);
    });
    this.router.letRender();
  }

  async perform(command: RecorderCommand | InputCommand, { signal }: Deadline): Promise<void> {
    const holds = async (): Promise<unknown> =>
      command.type === 'waitForExpression'
        ? this.evaluate(command.expression)
        : command.type === 'waitForElement' && isThere(command);
    while (!(await holds())) {
      await sleep(RECHECK_MS, signal);
      signal.throwIfAborted();
    }
  }

  async evaluate(expression: string): Promise<unknown> {
    return new Function(`return (${expression}\n)`)();
  }

  async readElement(selectors: Selectors, reading: ElementReading): Promise<unknown> {
    return readElements(reading, ...queryElements(selectors));
  }

  sendMessage(...args: Parameters<Driver['sendMessage']>): Promise<void> {
    return this.traffic.connections.live.send(...args);
  }

  /** All else arrives synchronously here. */
  flush(): Promise<void> {
    return this.traffic.connections.flush();
  }
}

function featureNeedingDebugger(command: CommandData): string | undefined {
  if (NEEDS_DEBUGGER.includes(command.type)) return `"${command.type}"`;
  if (command.type === 'navigate' && hasCustomRequest(command))
    return '"navigate" with a method, headers or a body';
  if ('frame' in command && Array.isArray(command.frame) && command.frame.length > 0)
    return `"${command.type}" in a frame`;
  const action = command.type === 'arm' ? command.action : command.type === 'release' && command.with;
  const type = isJsonObject(action) && 'type' in action && action.type;
  return isFaultType(type) && faultOf({ type }).needs.debugger ? `"${type}"` : undefined;
}

/** As Recorder defines it: `visible: false` turns the whole condition round. */
function isThere({
  selectors,
  count = 1,
  operator = '>=',
  visible = true,
  properties = {},
  attributes = {},
}: CommandOf<'waitForElement'>): boolean {
  const found = queryElements(selectors);
  const counted = { '>=': found.length >= count, '==': found.length === count, '<=': found.length <= count }[
    operator
  ];
  const fits = (element: Element): boolean =>
    Object.entries(attributes).every(([name, value]) => element.getAttribute(name) === value) &&
    Object.entries(properties).every(([name, value]) => containsSubset(Reflect.get(element, name), value));
  return (counted && found.every(fits)) === visible;
}
