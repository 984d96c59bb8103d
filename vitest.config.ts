import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const MINUTE = 60_000;

function project(name: string, testTimeout: number): TestProjectInlineConfiguration {
  const poll = { timeout: 15_000, interval: 25 };
  return {
    resolve: { tsconfigPaths: true },
    test: {
      name,
      include: [`test/${name}/**/*.test.ts`],
      setupFiles: 'test/support/seed.ts',
      testTimeout,
      hookTimeout: 2 * MINUTE,
      expect: { poll },
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: 'test/support/loopback-browser.ts',
    projects: [
      project('unit', MINUTE),
      project('browser', 2 * MINUTE),
      project('bench', 30 * MINUTE),
      project('soak', 30 * MINUTE),
    ],
  },
});
