export { faultable } from './faultable.ts';
export {
  type Methods,
  type RegisterOptions,
  type Registration,
  register,
  type Selector,
} from './register.ts';
export type { ScenarioHooks } from './scenario-hooks.ts';
export { startScenarios } from './start-scenarios.ts';
