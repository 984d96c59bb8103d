export { toJsonText } from '../base/program-values.ts';
export * from './builder/commands.ts';
export * from './builder/component.ts';
export * from './builder/expect.ts';
export * from './builder/faults.ts';
export * from './builder/scenario.ts';
export type { Ref } from './references.ts';
export type { CommandData, Scenario, Step } from './scenario.ts';
