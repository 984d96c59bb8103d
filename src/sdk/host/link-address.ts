import { scenarioQuery } from '../../scenario/scenario.ts';

/** The scenario or step that a link names. */
export function addressIn(link: string): string {
  return new URL(link).searchParams.get('scenario') ?? '';
}

/** The URL with this step in it, or with none. The app's own parameters stay exactly as they are written. */
export function withAddress(page: string, address: string | undefined): string {
  const url = new URL(page);
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair && !/^scenario(=|$)/.test(pair));
  const own = address === undefined ? [] : [scenarioQuery(address)];
  url.search = [...others, ...own].join('&');
  return url.href;
}

/** Changes the address bar without the app's router hearing of it, as one that wraps `history` would. */
export function replaceAddress(url: string): void {
  History.prototype.replaceState.call(history, history.state, '', url);
}
