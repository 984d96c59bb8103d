import { messageOf } from '../base/errors.ts';
import { databaseStore } from '../extension/sessions/database-store.ts';
import { remoteStore, type StoreCall } from '../extension/sessions/remote-store.ts';
import { SessionJobs } from './session-jobs.ts';

export interface Job {
  name: keyof SessionJobs;
  args: unknown[];
  isIncognito: boolean;
}

/** A web worker cannot speak to the extension, so the view does that for it. */
const callThroughView: StoreCall = (method, args) =>
  new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => ('error' in data ? reject(new Error(data.error)) : resolve(data.result));
    postMessage({ method, args }, { transfer: [port2] });
  });

addEventListener('message', async ({ data: { name, args, isIncognito } }: MessageEvent<Job>) => {
  const store = isIncognito ? remoteStore(callThroughView) : databaseStore;
  const jobs = new SessionJobs(store, (progress) => postMessage({ progress }));
  try {
    postMessage({ result: await Reflect.apply(jobs[name], jobs, args) });
  } catch (error) {
    postMessage({ error: messageOf(error) });
  }
});
