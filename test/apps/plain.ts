import { startScenarios } from '../../src/sdk/index.ts';

const SCENARIOS = '/scenarios.js';
startScenarios({ scenarios: () => import(SCENARIOS) });
