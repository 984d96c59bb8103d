import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { fails, type MarkedPicture, VERDICT_MEANINGS } from '../../src/sweep/judge/results.ts';
import { markStyle } from '../../src/sweep/report/mark-style.ts';
import { describeCases, type Finding, isReproducible, warningsOf } from '../../src/sweep/report/report.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { play } from '../../src/ui/RunBar.tsx';
import { ask } from '../../src/ui/store.ts';
import { attempt, showToast } from '../../src/ui/toasts.ts';
import { failOn } from './sweep-store.ts';

/** `index` is that of its first result. */
export function FindingCard({ finding, index }: { finding: Finding; index: number }): JSX.Element {
  const [first] = finding.results;
  const { verdict, evidence, exception, pictures, fault } = first;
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
        <span class="grow">{evidence}</span>
        <IconButton
          icon="play"
          label="Show in the tab"
          disabled={disabled}
          onClick={() => play(() => ask('showSweepResult', { index }))}
        />
        <IconButton icon="add" label="Save as scenario" disabled={disabled} onClick={() => attempt(save)} />
      </p>
      {describeCases(finding).map(({ endpoint, faults }) => (
        <p key={endpoint} class="case">
          <span class="data">{endpoint}</span> <span class="muted">under {faults}</span>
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
      {pictures && (
        <button
          type="button"
          class="pair"
          title="Enlarge"
          aria-pressed={isLarge}
          onClick={() => setLarge(!isLarge)}
        >
          <Picture side="clean" caption="Clean" picture={pictures.clean} />
          <Picture side="faulted" caption={`Under ${fault}`} picture={pictures.faulted} />
        </button>
      )}
    </li>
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
