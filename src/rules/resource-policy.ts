import { headerValue } from './headers.ts';
import type { Header } from './http.ts';

/** Whether `Cross-Origin-Resource-Policy` keeps a response from a page that asked for it without CORS. */
export function forbidsEmbedding(headers: readonly Header[], url: string, pageUrl: string): boolean {
  const [resource, page] = [URL.parse(url), URL.parse(pageUrl)];
  if (!resource || !page) return false;
  const policy = headerValue(headers, 'cross-origin-resource-policy');
  if (policy === 'same-origin') return resource.origin !== page.origin;
  return policy === 'same-site' && siteOf(resource) !== siteOf(page);
}

/** By the last two labels, so two sites under a suffix such as `co.uk` pass for one. */
function siteOf({ hostname }: URL): string {
  return /^[\d.]+$/.test(hostname) ? hostname : hostname.split('.').slice(-2).join('.');
}
