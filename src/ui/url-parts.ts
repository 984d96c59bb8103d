import { callNameOf } from '../rules/calls.ts';
import { hasIdShape } from '../rules/endpoints/segments.ts';
import { shortUrl } from './format.ts';

/** In this order they make up the URL as `shortUrl` writes it. */
export interface UrlParts {
  host: string;
  folder: string;
  /** The last segment, and more where that says nothing by itself. */
  name: string;
  query: string;
}

const NAMELESS = /^(|:\w+|\*|index\.\w+)$/;

export function urlParts(url: string, site: string | undefined): UrlParts {
  const call = callNameOf(url);
  if (call !== undefined) return { host: '', folder: '', name: `${call}()`, query: '' };
  const short = shortUrl(url, site);
  if (/^(data|blob):/.test(url)) return { host: '', folder: '', name: short, query: '' };
  const [, host = '', path = '', query = ''] = /^((?:\w+:\/\/)?[^/?#]*)([^?#]*)(.*)$/s.exec(short) ?? [];
  const segments = path.split('/');
  const start = segments.findLastIndex((segment) => !NAMELESS.test(segment) && !hasIdShape(segment));
  if (start < 0) return { host: '', folder: '', name: host + path, query };
  // A slash alone is no folder worth a place of its own.
  const folder = start > 1 ? `${segments.slice(0, start).join('/')}/` : '';
  return { host, folder, name: path.slice(folder.length), query };
}

/** What a row leads with. */
export function leadOf(url: string, operations: string[] | undefined, site: string | undefined): string {
  return operations?.join(', ') ?? urlParts(url, site).name.replace(/^\//, '');
}
