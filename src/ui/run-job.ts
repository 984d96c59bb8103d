import type { SessionJobs } from './session-jobs.ts';

type Outcome<Result> = { progress: string } | { error: string } | { result: Result };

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
    worker.onmessage = ({ data }: MessageEvent<Outcome<Result>>) => {
      if ('progress' in data) onProgress?.(data.progress);
      else if ('error' in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    worker.postMessage({ name, args });
  }).finally(() => worker.terminate());
}
