export {
  type Methods,
  type RegisterOptions,
  type Registration,
  register,
  type Selector,
} from './register.ts';
export { type ScenarioHooks, startScenarios } from './start-scenarios.ts';
