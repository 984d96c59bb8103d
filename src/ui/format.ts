export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.max(0, Math.round(ms))} ms`;
  return ms < 60_000 ? `${(ms / 1000).toFixed(2)} s` : formatAge(ms);
}

export function formatAge(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  return seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

/** Readable, and without the origin if it is the site's own. */
export function shortUrl(url: string, site: string | undefined): string {
  const short = site && url.startsWith(`${site}/`) ? url.slice(site.length) : url.replace(/^https?:\/\//, '');
  try {
    return decodeURI(short);
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
    return short;
  }
}
