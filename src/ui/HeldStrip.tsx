import type { JSX } from 'preact';
import { plural } from '../base/words.ts';
import type { HeldView } from '../extension/messages.ts';
import { formatAge } from './format.ts';
import { Icon } from './Icon.tsx';
import { LongList } from './LongList.tsx';
import { Name } from './Name.tsx';
import { held, tell, withShortcut } from './store.ts';
import { useNow } from './use-now.ts';

export function HeldStrip({ onEdit }: { onEdit?(request: HeldView): void }): JSX.Element | null {
  const requests = held.value;
  const now = useNow(1000, requests.length > 0);
  if (requests.length === 0) return null;
  return (
    <section class="held" aria-label="Held requests">
      <header>
        <Icon name="hold" />
        <strong class="grow" role="status">
          {plural(requests.length, 'request')} held
        </strong>
        <button
          type="button"
          class="primary"
          title={withShortcut('Release all', 'release-all')}
          onClick={() => tell('releaseAll', {})}
        >
          Release all
        </button>
      </header>
      <LongList label="Held" items={requests}>
        {(request) => (
          <li key={request.id}>
            <span class="data call grow" title={request.url}>
              {request.method} <Name url={request.url} operations={request.operations} />
            </span>
            {request.stage === 'response' && <span class="tag">Response {request.status}</span>}
            <span class="age">{formatAge(now - request.since)}</span>
            <button type="button" onClick={() => tell('release', { id: request.id })}>
              Release
            </button>
            <button
              type="button"
              onClick={() => tell('release', { id: request.id, action: { type: 'fail' } })}
            >
              Fail
            </button>
            {onEdit && (
              <button type="button" onClick={() => onEdit(request)}>
                Edit
              </button>
            )}
          </li>
        )}
      </LongList>
    </section>
  );
}
