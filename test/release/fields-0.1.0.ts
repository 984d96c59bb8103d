// Every field of every type that release 0.1.0 exports. It only has to compile, against the built package.
import type * as app from 'faultline/app';
import type * as node from 'faultline/node';
import type * as react from 'faultline/react';
import type * as builder from 'faultline/scenario';

/** A reference may stand for any value of a command, and is checked by itself below. */
type Plain<Type> = Exclude<NonNullable<Type>, builder.Ref>;
type FieldOf<Type> = Type extends unknown ? keyof Type : never;
type Item<List> = Plain<Extract<List, unknown[]>[number]>;
type Action<Name> = Extract<node.Action, { type: Name }>;
type Command<Name> = Extract<builder.CommandData, { type: Name }>;
type Result<Call extends (...args: never[]) => unknown> = Awaited<ReturnType<Call>>;

declare function has<Type>(): <const Fields extends FieldOf<Plain<Type>>[]>(...fields: Fields) => void;
declare function takes<Type>(): <const Values extends Type[]>(...values: Values) => void;

// Rules
const RULE = ['id', 'label', 'enabled', 'match', 'when', 'action'] as const;
const THROTTLING = ['downloadKbps', 'uploadKbps', 'latencyMs'] as const;
const CONDITIONS = [
  'offline',
  'throttling',
  'userAgent',
  'headers',
  'credentials',
  'cacheDisabled',
  'bypassServiceWorker',
] as const;
has<node.Rule>()(...RULE);
has<node.Rule['when']>()('skip', 'times', 'probability', 'seed');
has<node.Match>()(
  'url',
  'path',
  'regex',
  'origin',
  'methods',
  'types',
  'query',
  'headers',
  'body',
  'graphql',
);
has<Action<'block'>>()('type');
has<Action<'hold'>>()('type', 'stage');
has<Action<'fail'>>()('type', 'error', 'stage');
has<Action<'respond'>>()('type', 'status', 'headers', 'body', 'json', 'base64', 'cors');
has<Action<'delay'>>()('type', 'ms', 'jitterMs');
has<Action<'throttle'>>()('type', ...THROTTLING);
has<Action<'rewrite'>>()('type', 'request', 'response');
has<Action<'rewrite'>['request']>()('url', 'method', 'headers', 'body');
has<Action<'rewrite'>['response']>()('status', 'headers', 'body', 'mergeJson', 'cors');
has<Action<'corrupt'>>()('type', 'mode');
takes<Action<'corrupt'>['mode']>()(
  'truncate',
  'empty',
  'malformed-json',
  'null-fields',
  'empty-arrays',
  'html-error-page',
);
takes<Action<'hold' | 'fail'>['stage']>()('request', 'response');
has<node.Conditions>()(...CONDITIONS);
has<node.Conditions['throttling']>()(...THROTTLING);
has<node.Conditions['credentials']>()('username', 'password', 'origin');

// Scenarios
const COMMAND = ['type', 'timeout', 'as'] as const;
const RECORDED = [...COMMAND, 'target', 'frame', 'assertedEvents'] as const;
const CLICK = [...RECORDED, 'selectors', 'offsetX', 'offsetY', 'duration', 'deviceType', 'button'] as const;
const SCENARIO_OPTIONS = ['description', 'timeout', 'variables', 'rules'] as const;
const MATCHERS = [
  'toBe',
  'toEqual',
  'toMatchObject',
  'toContain',
  'toMatch',
  'toHaveLength',
  'toBeGreaterThan',
  'toBeGreaterThanOrEqual',
  'toBeLessThan',
  'toBeLessThanOrEqual',
  'toBeTruthy',
  'toBeDefined',
] as const;
has<builder.Scenario>()('format', 'version', 'name', 'steps', ...SCENARIO_OPTIONS);
has<node.Scenario>()('format', 'version', 'name', 'steps', ...SCENARIO_OPTIONS);
has<builder.Step>()('name', 'description', 'do');
takes<keyof builder.Ref>()('$ref');
has<Command<'navigate'>>()(...RECORDED, 'url', 'method', 'headers', 'body');
has<Item<Command<'navigate'>['assertedEvents']>>()('type', 'url', 'title');
has<Command<'click'>>()(...CLICK);
has<Command<'doubleClick'>>()(...CLICK);
has<Command<'hover'>>()(...RECORDED, 'selectors');
has<Command<'change'>>()(...RECORDED, 'selectors', 'value', 'select');
has<Command<'keyDown'>>()(...RECORDED, 'key');
has<Command<'keyUp'>>()(...RECORDED, 'key');
has<Command<'scroll'>>()(...RECORDED, 'selectors', 'x', 'y');
has<Command<'close'>>()(...RECORDED);
has<Command<'setViewport'>>()(
  ...RECORDED,
  'width',
  'height',
  'deviceScaleFactor',
  'isMobile',
  'hasTouch',
  'isLandscape',
);
has<Command<'emulateNetworkConditions'>>()(...RECORDED, 'download', 'upload', 'latency');
has<Command<'waitForElement'>>()(
  ...RECORDED,
  'selectors',
  'operator',
  'count',
  'visible',
  'properties',
  'attributes',
);
has<Command<'waitForExpression'>>()(...RECORDED, 'expression');
has<Command<'customStep'>>()(...RECORDED, 'name', 'parameters');
has<Command<'arm'>>()(...COMMAND, ...RULE, 'scope');
has<Command<'disarm'>>()(...COMMAND, 'id', 'rule');
has<Command<'waitForHeld'>>()(...COMMAND, 'rule');
has<Command<'release'>>()(...COMMAND, 'rule', 'with', 'match', 'count');
has<Command<'call'>>()(...COMMAND, 'component', 'where', 'method', 'args', 'await');
has<Command<'waitForSignal'>>()(...COMMAND, 'component', 'where', 'name', 'selector');
has<Command<'waitForRequest'>>()(...COMMAND, 'match');
has<Command<'waitForResponse'>>()(...COMMAND, 'match');
has<Command<'waitForIdle'>>()(...COMMAND, 'match', 'quietMs');
has<Command<'set'>>()(...COMMAND, 'value');
has<Command<'expect'>>()(...COMMAND, ...MATCHERS, 'value', 'expression', 'element', 'read', 'not');
takes<Command<'expect'>['read']>()('text', 'value', 'count', 'visible', 'checked', 'disabled', {
  attribute: 'id',
});
has<Command<'include'>>()(...COMMAND, 'scenario', 'args', 'until');
has<Command<'conditions'>>()(...COMMAND, ...CONDITIONS, 'cookies');
has<Item<Command<'conditions'>['cookies']>>()(
  'name',
  'value',
  'url',
  'path',
  'httpOnly',
  'secure',
  'sameSite',
);
has<Command<'capture'>>()(...COMMAND, 'format', 'name', 'fullPage');
takes<Command<'capture'>['format']>()('screenshot', 'html', 'pdf');

// The builder
has<builder.StepParts>()('arrange', 'act', 'assert');
has<builder.ScenarioOptions>()(...SCENARIO_OPTIONS);
has<builder.PresetOptions>()(...SCENARIO_OPTIONS, 'group', 'opening');
has<builder.Expectation>()(...MATCHERS, 'not');
has<builder.Expectation['not']>()(...MATCHERS);
has<builder.ComponentCommands<object, object>>()('call', 'start', 'signals');
has<builder.Fields<'waitForHeld'>>()('timeout', 'as', 'rule');
has<Parameters<typeof builder.hold>[1]>()('when', 'scope', 'label', 'stage');
has<Parameters<typeof builder.block>[1]>()('when', 'scope', 'label');
has<Parameters<typeof builder.sabotage>[2]>()('when', 'scope', 'label');
has<Result<builder.ScenarioBuilder>>()('format', 'version', 'name', 'steps', ...SCENARIO_OPTIONS);
has<builder.Components>()();

// The SDK
has<app.RegisterOptions>()('selector');
has<app.Registration>()('emit', 'unregister', 'methods');
has<app.ScenarioHooks>()('scenarios', 'navigate', 'reset', 'apiOrigins', 'restart');
has<Result<typeof react.useScenarioComponent>>()('emit', 'methods');
has<Parameters<typeof react.scenarioComponent>[1]>()('selector');
takes<app.Selector>()({ text: '', number: 1, flag: true, nothing: null });
takes<app.Methods>()({ go: (times: number) => times });

// The Node API
const MESSAGE = ['url', 'headers', 'body', 'json'] as const;
has<node.RequestData>()(...MESSAGE, 'method', 'type');
has<node.ResponseData>()(...MESSAGE, 'status', 'request');
has<node.HeldRequest>()(...MESSAGE, 'method', 'type', 'rule', 'stage', 'response', 'release', 'fail');
has<node.TrafficEntry>()('request', 'response', 'error', 'faults');
has<node.Faultline>()(
  'arm',
  'disarm',
  'hits',
  'setConditions',
  'held',
  'waitForHeld',
  'waitForRequest',
  'waitForResponse',
  'waitForIdle',
  'mark',
  'traffic',
  'detach',
);
has<node.AttachOptions>()('traffic');
has<node.WaitOptions>()('timeout');
has<Parameters<node.Faultline['waitForIdle']>[0]>()('timeout', 'quietMs');
has<node.PlayOptions>()(
  'baseUrl',
  'page',
  'until',
  'rules',
  'variables',
  'scenarios',
  'atLastStep',
  'onCapture',
  'headed',
  'browserUrl',
);
has<Parameters<typeof node.publishedScenarios>[1]>()('headed', 'browserUrl');
has<node.Capture>()('name', 'format', 'bytes');
has<node.ScenarioError>()('name', 'message', 'stack', 'cause', 'scenario', 'step', 'reason');
has<node.InputError>()('name', 'message', 'stack', 'cause', 'problems');
has<node.InputError['problems'][number]>()('field', 'message');
