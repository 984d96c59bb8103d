import { headerValue } from '../headers.ts';
import type { HttpRequest } from '../http.ts';

const PROTOCOL = /\b(vite-(hmr|ping)|esm-hmr)\b/;

/** Next.js, webpack's middleware and older servers, Angular, Rsbuild, Bun, Parcel, esbuild, LiveReload and Browsersync. */
const PATH =
  /\/(_next\/(\w+-)?hmr|__webpack_hmr|sockjs-node|ng-cli-ws|rsbuild-hmr|_bun\/hmr|__parcel_hmr|esbuild$|livereload$|browser-sync\/socket\.io)/;

/** Whether it is a dev server's connection for hot reloading, as far as its request tells. */
export function isHotReload({ url, headers }: Pick<HttpRequest, 'url' | 'headers'>): boolean {
  return (
    PROTOCOL.test(headerValue(headers, 'sec-websocket-protocol') ?? '') ||
    PATH.test(URL.parse(url)?.pathname ?? '')
  );
}

/** What webpack-dev-server and Vite say first, or when a file has changed. */
export function isHotReloadMessage(text: string): boolean {
  return /^\{"type":"((hot|liveReload)"\}$|(full-reload"|update","updates":))/.test(text);
}
