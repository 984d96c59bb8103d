import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const MINUTE = 60_000;

function project(name: string, testTimeout: number): TestProjectInlineConfiguration {
  // Deadlines only end a test that has failed, so they leave room for a slow machine.
  const poll = { timeout: 45_000, interval: 25 };
  return {
    resolve: { tsconfigPaths: true },
    test: {
      name,
      include: [`test/${name}/**/*.test.ts`],
      setupFiles: 'test/support/seed.ts',
      testTimeout,
      hookTimeout: 5 * MINUTE,
      expect: { poll },
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: 'test/support/loopback-browser.ts',
    projects: [
      project('unit', 3 * MINUTE),
      project('browser', 10 * MINUTE),
      project('bench', 30 * MINUTE),
      project('soak', 30 * MINUTE),
    ],
  },
});
