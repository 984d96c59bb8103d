import type { JSX } from 'preact';
import { site } from './store.ts';
import { urlParts } from './url-parts.ts';

/** A URL that leads with what tells it from others. Short of room it gives up the host, then the query, then the folder. */
export function Name({ url, operations }: { url: string; operations?: string[] }): JSX.Element {
  const { host, folder, name, query } = urlParts(url, site.value);
  const lead = operations?.join(', ') ?? name;
  const context = operations ? folder + name : folder;
  return (
    <span class="name" style={{ '--lead-width': `${lead.length}ch` }}>
      {operations && <strong class="lead">{lead} </strong>}
      {host && <span class="host">{host}</span>}
      {context && (
        <span class="folder">
          <bdi dir="ltr">{context}</bdi>
        </span>
      )}
      {!operations && <span class="lead">{lead}</span>}
      {query && <span class={operations ? 'host' : 'query'}>{query}</span>}
    </span>
  );
}
