import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import {
  fails,
  type MarkedPicture,
  type TimelineEvent,
  VERDICT_MEANINGS,
} from '../../src/sweep/judge/results.ts';
import { markStyle } from '../../src/sweep/report/mark-style.ts';
import {
  captionsOf,
  describeCases,
  type Finding,
  isReproducible,
  warningsOf,
} from '../../src/sweep/report/report.ts';
import { Icon, IconButton } from '../../src/ui/Icon.tsx';
import { play } from '../../src/ui/RunBar.tsx';
import { ask } from '../../src/ui/store.ts';
import { attempt, showToast } from '../../src/ui/toasts.ts';
import { failOn } from './sweep-store.ts';

/** `index` is that of its first result. */
export function FindingCard({ finding, index }: { finding: Finding; index: number }): JSX.Element {
  const [first] = finding.results;
  const { verdict, evidence, exception, pictures, timeline } = first;
  const captions = captionsOf(first);
  const show = (): Promise<void> => play(() => ask('showSweepResult', { index }));
  const [isLarge, setLarge] = useState(false);
  const save = async (): Promise<void> =>
    showToast({ text: `Saved in Scenarios as "${await ask('saveSweepResult', { index })}"` });
  const disabled = !isReproducible(first);
  return (
    <li id={finding.fileName} class={isLarge ? 'large' : undefined} tabIndex={-1}>
      <p class="heading">
        <span class={fails(first, failOn.value) ? 'tag flaw' : 'tag'} title={VERDICT_MEANINGS[verdict]}>
          {verdict}
        </span>
        <button
          type="button"
          class="grow evidence"
          title="Puts the tab into this state"
          disabled={disabled}
          onClick={show}
        >
          {evidence}
        </button>
        <IconButton icon="play" label="Show in the tab" disabled={disabled} onClick={show} />
        <IconButton icon="add" label="Save as scenario" disabled={disabled} onClick={() => attempt(save)} />
      </p>
      {describeCases(finding).map(({ endpoint, faults, page }) => (
        <p key={endpoint} class="case">
          <span class="data">{endpoint}</span>{' '}
          <span class="muted">
            under {faults}
            {page && `, on ${page}`}
          </span>
        </p>
      ))}
      {exception && (
        <p class="data" title={exception.stack}>
          {exception.message}
          {exception.location && ` at ${exception.location}`}
        </p>
      )}
      {warningsOf(finding).map((warning) => (
        <p key={warning} class="muted">
          {warning}
        </p>
      ))}
      {timeline && (
        <div class="orders">
          <Order caption={captions.clean} events={timeline.clean} />
          <Order caption={captions.faulted} events={timeline.faulted} />
        </div>
      )}
      {pictures && (
        <button
          type="button"
          class="pair"
          title="Enlarge"
          aria-pressed={isLarge}
          onClick={() => setLarge(!isLarge)}
        >
          <Picture side="clean" caption={captions.clean} picture={pictures.clean} />
          <Picture side="faulted" caption={captions.faulted} picture={pictures.faulted} />
        </button>
      )}
    </li>
  );
}

const EVENT_ICONS = { action: 'dot', request: 'out', response: 'in', cut: 'fail', nothing: 'stop' } as const;

function Order({ caption, events }: { caption: string; events: TimelineEvent[] }): JSX.Element {
  return (
    <div>
      <span class="muted">{caption}</span>
      <ol aria-label={caption}>
        {events.map(({ kind, text, isMarked }, index) => (
          <li key={index} class={isMarked ? 'marked' : undefined}>
            <Icon name={EVENT_ICONS[kind]} />
            {text}
          </li>
        ))}
      </ol>
    </div>
  );
}

function Picture({
  side,
  caption,
  picture,
}: {
  side: string;
  caption: string;
  picture: MarkedPicture | undefined;
}): JSX.Element {
  return (
    <span class={side}>
      <span class="muted">{picture ? caption : `${caption}: Chrome gave no picture`}</span>
      {picture && (
        <span class="picture">
          <img src={`data:image/jpeg;base64,${picture.jpeg}`} alt="" />
          {picture.marks.map((box) => (
            <i key={box.join()} style={markStyle(box, picture)} />
          ))}
        </span>
      )}
    </span>
  );
}
