import { play } from 'faultline/node';
import { inject, test } from 'vitest';

const scenario = inject('scenario');

test(scenario.name, () => play(scenario, { baseUrl: inject('baseUrl'), scenarios: inject('scenarios') }));
