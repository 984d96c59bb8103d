import type { JSX } from 'preact';
import { showInSources } from '../../src/extension/devtools/show-in-sources.ts';
import type { RequestDetails } from '../../src/network/log/request-details.ts';
import type { SourcePosition } from '../../src/network/log/request-record.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { Section } from './Facts.tsx';

export function InitiatorPage({ initiator, row }: RequestDetails): JSX.Element {
  if (!initiator) return <p class="empty">Chrome did not say what started this request.</p>;
  return (
    <Section title={`Started by: ${row.byServiceWorker ? 'service worker' : initiator.type}`}>
      {initiator.frames.length === 0 && <p>The browser, as for a typed address or a reload</p>}
      <ol class="frames">
        {initiator.frames.map((frame, index) => (
          <li key={index}>
            <span class="data grow">{describeFrame(frame)}</span>
            {frame.url && (
              <button type="button" class="link" onClick={() => attempt(() => showInSources(frame))}>
                Show in Sources
              </button>
            )}
          </li>
        ))}
      </ol>
    </Section>
  );
}

function describeFrame({ functionName, url, line }: SourcePosition): string {
  const place = line === undefined ? url : `${url}:${line + 1}`;
  return functionName ? `${functionName} (${place})` : place;
}
