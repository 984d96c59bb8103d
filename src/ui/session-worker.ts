import { messageOf } from '../base/errors.ts';
import { SessionJobs } from './session-jobs.ts';

const jobs = new SessionJobs((progress) => postMessage({ progress }));

addEventListener(
  'message',
  async ({ data: { name, args } }: MessageEvent<{ name: keyof SessionJobs; args: unknown[] }>) => {
    try {
      postMessage({ result: await Reflect.apply(jobs[name], jobs, args) });
    } catch (error) {
      postMessage({ error: messageOf(error) });
    }
  },
);
