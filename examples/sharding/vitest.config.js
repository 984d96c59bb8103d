import { publishedScenarios } from 'faultline/node';

const baseUrl = process.env.BASE_URL;
const scenarios = await publishedScenarios(baseUrl);

// Vitest shards files, not tests. With a project for each scenario, it counts the one file once for each.
export default {
  test: {
    projects: scenarios.map((scenario) => ({
      test: {
        name: scenario.name,
        include: ['scenario.test.js'],
        testTimeout: 60_000,
        provide: { baseUrl, scenario, scenarios },
      },
    })),
  },
};
