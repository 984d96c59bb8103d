import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const MINUTE = 60_000;
const SLOW_FILES =
  /browser\/(sweep(-verdicts|-timing|-crawl)?|package|npm-scripts|scenario-cases|demo-scenarios|other-apps)\./;

function project(name: string, testTimeout: number, mode: string): TestProjectInlineConfiguration {
  // Deadlines only end a test that has failed, so they leave room for a slow machine.
  const poll = { timeout: 45_000, interval: 25 };
  return {
    resolve: { tsconfigPaths: true },
    test: {
      name,
      include: [`test/${name}/**/*.test.ts`],
      // So that the files of a worker share their modules and a browser. Measurements start afresh.
      isolate: name === 'bench' || name === 'soak',
      // A project does not inherit the command's --mode.
      env: { TEST_MODE: mode, TEST_PROJECT: name },
      setupFiles: ['test/support/seed.ts', 'test/support/batch-scheduling.ts'],
      testTimeout,
      hookTimeout: 5 * MINUTE,
      expect: { poll },
    },
  };
}

/** With no earlier run to go by, Vitest would take a short file for a quick one, and end on it with one core idle. */
class SlowFilesFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = ({ moduleId }: TestSpecification): number => Number(SLOW_FILES.test(moduleId));
    return (await super.sort(files)).toSorted((one, other) => isSlow(other) - isSlow(one));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    sequence: { sequencer: SlowFilesFirst },
    maxWorkers: 2,
    globalSetup: 'test/support/loopback-browser.ts',
    projects: [
      project('unit', 3 * MINUTE, mode),
      project('browser', 10 * MINUTE, mode),
      project('bench', 30 * MINUTE, mode),
      project('soak', 30 * MINUTE, mode),
    ],
  },
}));
