import { replace } from '../../../page/replace.ts';
import type { BlockingCall, PageSnapshot } from './wire.ts';

const KEPT = 20;

/** Gives the list that it fills with each synchronous `XMLHttpRequest`. */
export function watchBlockingCalls(snapshot: () => PageSnapshot | undefined): BlockingCall[] {
  const calls: BlockingCall[] = [];
  replace(XMLHttpRequest.prototype, 'open', {
    apply(open, self, args) {
      Reflect.apply(open, self, args);
      const [method, url, isAsync] = args;
      const page = args.length > 2 && !isAsync && calls.length < KEPT && snapshot();
      if (page)
        calls.push({
          method: String(method).toUpperCase(),
          url: new URL(url, document.baseURI).href,
          snapshot: page,
        });
    },
  });
  return calls;
}
