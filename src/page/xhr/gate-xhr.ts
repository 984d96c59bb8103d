import type { Caller } from '../page-call.ts';
import { replace } from '../replace.ts';
import { type OpenedXhr, XhrCaller } from './xhr-caller.ts';

export interface XhrHost {
  wants(url: string, method: string): boolean;
  take(caller: Caller): void;
}

type Body = Parameters<XMLHttpRequest['send']>[0];

/** The app keeps the browser's own objects: only their methods are wrapped. Gives the function that undoes it. */
export function gateXhr(host: XhrHost): () => void {
  const { prototype } = XMLHttpRequest;
  const native = { send: prototype.send, setRequestHeader: prototype.setRequestHeader };
  const opened = new WeakMap<XMLHttpRequest, OpenedXhr>();
  const callers = new WeakMap<XMLHttpRequest, XhrCaller>();
  const mimeTypes = new WeakMap<XMLHttpRequest, string>();

  const construct: ProxyHandler<typeof XMLHttpRequest>['construct'] = (Native, args, newTarget) => {
    const xhr: XMLHttpRequest = Reflect.construct(Native, args, newTarget);
    // Listeners run in the order of adding, so only the first can keep an event from the app's.
    xhr.addEventListener('loadstart', (event) => callers.get(xhr)?.hideSecondStart(event));
    return xhr;
  };

  const undo = [
    replace(globalThis, 'XMLHttpRequest', { construct }),
    replace(prototype, 'open', {
      apply(open, xhr: XMLHttpRequest, args: [string, string | URL, boolean?, string?, string?]) {
        const showsOpening = callers.get(xhr)?.reset();
        callers.delete(xhr);
        const [method, url, isAsync, user, password] = args;
        const credentials = user ? `${user}:${password ?? ''}` : undefined;
        const href = URL.parse(url, globalThis.document?.baseURI ?? location.href)?.href ?? '';
        // First, since a listener that `open` calls may go on to send.
        opened.set(xhr, {
          method,
          url: href,
          headers: [],
          credentials,
          isSynchronous: args.length > 2 && !isAsync,
        });
        Reflect.apply(open, xhr, args);
        if (showsOpening) xhr.dispatchEvent(new Event('readystatechange'));
      },
    }),
    replace(prototype, 'setRequestHeader', {
      apply(setRequestHeader, xhr: XMLHttpRequest, args: [string, string]) {
        callers.get(xhr)?.requireUnsent('setRequestHeader');
        Reflect.apply(setRequestHeader, xhr, args);
        opened.get(xhr)?.headers.push(args);
      },
    }),
    replace(prototype, 'overrideMimeType', {
      apply(overrideMimeType, xhr: XMLHttpRequest, args: [string]) {
        Reflect.apply(overrideMimeType, xhr, args);
        mimeTypes.set(xhr, String(args[0]));
      },
    }),
    replace(prototype, 'send', {
      apply(send, xhr: XMLHttpRequest, args: [Body?]) {
        callers.get(xhr)?.requireUnsent('send');
        const call = opened.get(xhr);
        opened.delete(xhr);
        const caller =
          call && xhr.readyState === xhr.OPENED && host.wants(call.url, call.method)
            ? XhrCaller.create(xhr, { ...call, body: args[0], mimeType: () => mimeTypes.get(xhr) }, native)
            : undefined;
        if (!caller) return void Reflect.apply(send, xhr, args);
        callers.set(xhr, caller);
        host.take(caller);
        caller.startUnlessPassed();
      },
    }),
    replace(prototype, 'abort', {
      apply: (abort, xhr: XMLHttpRequest) => (callers.get(xhr)?.abort() ? undefined : abort.call(xhr)),
    }),
  ];
  const Native = prototype.constructor;
  prototype.constructor = XMLHttpRequest;
  return () => {
    for (const each of undo) each();
    if (XMLHttpRequest === Native) prototype.constructor = Native;
  };
}
