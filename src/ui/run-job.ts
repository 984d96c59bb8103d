import { messageOf } from '../base/errors.ts';
import type { SessionStore } from '../extension/sessions/session-store.ts';
import type { SessionJobs } from './session-jobs.ts';
import type { Job } from './session-worker.ts';
import { callStore } from './sessions.ts';
import { status } from './store.ts';

type Outcome<Result> =
  | { progress: string }
  | { method: keyof SessionStore; args: unknown[] }
  | { error: string }
  | { result: Result };

/** Each job gets a worker of its own, whose memory goes with it. */
export function runJob<Name extends keyof SessionJobs>(
  name: Name,
  args: Parameters<SessionJobs[Name]>,
  onProgress?: (progress: string) => void,
): Promise<Awaited<ReturnType<SessionJobs[Name]>>> {
  type Result = Awaited<ReturnType<SessionJobs[Name]>>;
  const worker = new Worker(new URL('./session-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Result>((resolve, reject) => {
    worker.onerror = () =>
      reject(
        new Error('The work could not be finished. The file may be too large for this machine’s memory'),
      );
    worker.onmessage = ({ data, ports: [port] }: MessageEvent<Outcome<Result>>) => {
      if ('progress' in data) onProgress?.(data.progress);
      else if ('method' in data)
        callStore(data.method, data.args).then(
          (result) => port?.postMessage({ result }),
          (error: unknown) => port?.postMessage({ error: messageOf(error) }),
        );
      else if ('error' in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    worker.postMessage({ name, args, isIncognito: status.value?.isIncognito === true } satisfies Job);
  }).finally(() => worker.terminate());
}
