import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { listCounts, plural } from '../base/words.ts';
import type { HeldView } from '../extension/messages.ts';
import { callNameOf } from '../rules/calls.ts';
import { DirectionIcon } from './DirectionIcon.tsx';
import { formatAge } from './format.ts';
import { Icon } from './Icon.tsx';
import { LongList } from './LongList.tsx';
import { Name } from './Name.tsx';
import { ask, held, tell, withShortcut } from './store.ts';
import { attempt } from './toasts.ts';
import { useNow } from './use-now.ts';

export function HeldStrip({ onEdit }: { onEdit?(request: HeldView): void }): JSX.Element | null {
  const requests = held.value;
  const now = useNow(1000, requests.length > 0);
  const [isReleasing, setReleasing] = useState(false);
  if (requests.length === 0) return null;
  const counts = countsOf(requests);
  const releaseNewestFirst = (): void => {
    setReleasing(true);
    void attempt(() => ask('releaseNewestFirst', {}).finally(() => setReleasing(false)));
  };
  return (
    <section class="held" aria-label="Held requests">
      <header>
        <Icon name="hold" />
        <strong class="grow" role="status">
          {listCounts(counts)} held
        </strong>
        {(counts.request + counts.call > 1 || isReleasing) && (
          <button
            type="button"
            title="Each goes on when the page has the answer to the one after it, which shows a race"
            disabled={isReleasing}
            onClick={releaseNewestFirst}
          >
            Release newest first
          </button>
        )}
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
              {request.message ? <DirectionIcon direction={request.message.direction} /> : request.method}{' '}
              <Name url={request.url} operations={request.operations} />
              {request.message && (
                <span class="next clip" title={request.message.preview}>
                  {request.message.preview}
                </span>
              )}
            </span>
            {request.status !== undefined && <span class="tag">{describeAnswer(request)}</span>}
            {request.message && request.message.count > 1 && (
              <span class="tag" title={plural(request.message.count, 'held message')}>
                {request.message.count.toLocaleString('en')}
              </span>
            )}
            <span class="age">{formatAge(now - request.since)}</span>
            {Object.entries(choicesFor(request, requests.length > 1)).map(([label, run]) => (
              <button key={label} type="button" onClick={run}>
                {label}
              </button>
            ))}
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

function isHeldCall({ url }: HeldView): boolean {
  return callNameOf(url) !== undefined;
}

function describeAnswer(view: HeldView): string {
  const { status = 200 } = view;
  return isHeldCall(view) ? (status < 400 ? 'Result' : 'Error') : `Response ${status}`;
}

function countsOf(views: HeldView[]): Record<'request' | 'call' | 'message', number> {
  const call = views.filter(isHeldCall).length;
  return {
    request: views.filter(({ message }) => !message).length - call,
    call,
    message: views.reduce((sum, { message }) => sum + (message?.count ?? 0), 0),
  };
}

function choicesFor({ id, message }: HeldView, hasOthers: boolean): Record<string, () => void> {
  const release = (action?: { type: 'fail' | 'block' }) => (): void => tell('release', { id, action });
  if (!message) return { Release: release(), Fail: release({ type: 'fail' }) };
  return {
    'Release next': release(),
    ...(hasOthers && message.count > 1 && { 'Release these': () => tell('releaseMessages', { id }) }),
    Drop: release({ type: 'block' }),
  };
}
