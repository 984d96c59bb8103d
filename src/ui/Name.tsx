import type { JSX } from 'preact';
import { site } from './store.ts';
import { urlParts } from './url-parts.ts';

/** A URL that leads with what tells it from others. Short of room it gives up the host, then the query, then the folder. */
export function Name({ url, operations }: { url: string; operations?: string[] }): JSX.Element {
  const { host, folder, name, query } = urlParts(url, site.value);
  const context = operations ? folder + name : folder;
  return (
    <span class="name">
      {operations && <strong class="lead">{operations.join(', ')} </strong>}
      {host && <span class="host">{host}</span>}
      {context && (
        <span class="folder">
          <bdi dir="ltr">{context}</bdi>
        </span>
      )}
      {!operations && <span class="lead">{name}</span>}
      {query && <span class={operations ? 'host' : 'query'}>{query}</span>}
    </span>
  );
}
