import { spawnSync } from 'node:child_process';
import { IS_QUICK_RUN } from './sample.ts';

// Chrome's threads wake each other thousands of times a second. Under Linux's batch policy, which the browsers inherit from
// this worker, a waking thread waits its turn, and that saves about a tenth of the processor time. Elsewhere this does nothing.
if (IS_QUICK_RUN) spawnSync('chrt', ['--batch', '--pid', '0', String(process.pid)]);
