export * from './builder/commands.ts';
export * from './builder/component.ts';
export * from './builder/expect.ts';
export * from './builder/faults.ts';
export * from './builder/scenario.ts';
export type { Ref } from './references.ts';
export type { CommandData, Scenario, Step } from './scenario.ts';

/**
 * An app declares its components by adding to this, and the builder then checks every name and argument:
 *
 *     declare module 'faultline/scenario' {
 *       interface Components {
 *         TodoItem: { selector: { id: number }; methods: { toggle(): void }; signals: { task: { state: string } } };
 *       }
 *     }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps fill it in
export interface Components {}
