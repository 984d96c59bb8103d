import type { JSX } from 'preact';
import { nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { isFlaw, type SweepResult, tally, worstFirst } from '../../src/sweep/judge/results.ts';
import { contactSheet, VERDICT_WORDS } from '../../src/sweep/report/contact-sheet.ts';
import { download } from '../../src/ui/download.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { play } from '../../src/ui/RunBar.tsx';
import { ask } from '../../src/ui/store.ts';
import { attempt, showToast } from '../../src/ui/toasts.ts';
import { results, sweep } from './sweep-store.ts';

export function SweepResults(): JSX.Element | null {
  const all = results.value;
  if (all.length === 0) return null;
  const exportSheet = (): void =>
    download('sweep.html', new Blob([contactSheet(sweep.value?.name ?? '', all)]));
  return (
    <section aria-label="Results">
      <header class="toolbar">
        <h2 class="grow clip">{tally(all)}</h2>
        <IconButton icon="export" label="Contact sheet" captioned onClick={exportSheet} />
      </header>
      <ul class="results">
        {worstFirst(all).map((result) => (
          <Card key={nameOf(result) + result.fault} result={result} index={all.indexOf(result)} />
        ))}
      </ul>
    </section>
  );
}

function Card({ result, index }: { result: SweepResult; index: number }): JSX.Element {
  const { fault, verdict, evidence, picture } = result;
  const save = async (): Promise<void> =>
    showToast({ text: `Saved in Scenarios as "${await ask('saveSweepResult', { index })}"` });
  return (
    <li>
      {picture && (
        <button
          type="button"
          class="picture"
          aria-label="Show in the tab"
          title="Put the tab into this state"
          onClick={() => play(() => ask('showSweepResult', { index }))}
        >
          <img src={`data:image/jpeg;base64,${picture}`} alt="" />
        </button>
      )}
      <p class="heading">
        <span class={isFlaw(result) ? 'tag flaw' : 'tag'} title={VERDICT_WORDS[verdict]}>
          {verdict}
        </span>
        <span class="grow clip">{fault}</span>
        <IconButton
          icon="add"
          label="Save as scenario"
          disabled={verdict === 'not-reached' || verdict === 'inconclusive'}
          onClick={() => attempt(save)}
        />
      </p>
      <p class="data">{nameOf(result)}</p>
      <p class="muted">{evidence}</p>
    </li>
  );
}
