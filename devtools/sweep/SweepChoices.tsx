import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../src/base/words.ts';
import { nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { FAILING, VERDICT_MEANINGS } from '../../src/sweep/judge/results.ts';
import { describeTraffic, pairsOf } from '../../src/sweep/plan/estimate.ts';
import { SWEEP_FAULT_NAMES } from '../../src/sweep/plan/faults.ts';
import type { ListedEndpoint } from '../../src/sweep/report/report.ts';
import { tell } from '../../src/ui/store.ts';
import { failOn } from './sweep-store.ts';

export function SweepChoices({
  endpoints,
  busy,
}: {
  endpoints: ListedEndpoint[];
  busy: boolean;
}): JSX.Element {
  const [places, setPlaces] = useState(endpoints.flatMap(({ leftOut }, index) => (leftOut ? [] : index)));
  const [wanted, setWanted] = useState(SWEEP_FAULT_NAMES);
  const [live, setLive] = useState(false);
  if (endpoints.length === 0)
    return (
      <p class="empty">
        It makes no API calls, so there is nothing to sweep. Choose a scenario that does more.
      </p>
    );
  const chosen = endpoints.filter((_, index) => places.includes(index));
  const faults = SWEEP_FAULT_NAMES.filter((fault) => wanted.includes(fault));
  const choicesOf = (areLeftOut: boolean): JSX.Element[] =>
    endpoints.flatMap(({ endpoint, leftOut }, index) => {
      const label = leftOut ? `${nameOf(endpoint)} (${leftOut})` : nameOf(endpoint);
      const choice = <Choice key={label} label={label} item={index} among={places} onChange={setPlaces} />;
      return Boolean(leftOut) === areLeftOut ? choice : [];
    });
  const leftOut = choicesOf(true);
  return (
    <div class="choices" inert={busy}>
      <fieldset>
        <legend>Endpoints</legend>
        {choicesOf(false)}
      </fieldset>
      {leftOut.length > 0 && (
        <details>
          <summary>Left out unless you choose them: {plural(leftOut.length, 'endpoint')}</summary>
          <p>{leftOut}</p>
        </details>
      )}
      <fieldset>
        <legend>Faults</legend>
        {SWEEP_FAULT_NAMES.map((fault) => (
          <Choice key={fault} label={fault} item={fault} among={wanted} onChange={setWanted} />
        ))}
      </fieldset>
      <fieldset>
        <legend>Fail on</legend>
        {FAILING.map((verdict) => (
          <Choice
            key={verdict}
            {...{ label: verdict, title: VERDICT_MEANINGS[verdict], item: verdict }}
            among={failOn.value}
            onChange={(verdicts) => Object.assign(failOn, { value: verdicts })}
          />
        ))}
      </fieldset>
      <p>
        <button
          type="button"
          class="primary"
          disabled={busy || pairsOf(chosen, faults).length === 0}
          onClick={() => tell('sweep', { endpoints: places, faults, live })}
        >
          Sweep
        </button>
        <label class="check">
          <input
            type="checkbox"
            checked={live}
            onChange={({ currentTarget }) => setLive(currentTarget.checked)}
          />
          Live
        </label>
        <span class={live ? 'caution' : 'muted'}>
          {describeTraffic(endpoints, chosen, { faults, live })}
          {live && ' They share your own sign-in, which a 401 may end.'}
        </span>
      </p>
    </div>
  );
}

interface ChoiceProps<Item> {
  label: string;
  title?: string;
  item: Item;
  among: Item[];
  onChange(items: Item[]): void;
}

function Choice<Item>({ label, title, item, among, onChange }: ChoiceProps<Item>): JSX.Element {
  return (
    <label class="check" title={title}>
      <input
        type="checkbox"
        checked={among.includes(item)}
        onChange={({ currentTarget }) =>
          onChange(currentTarget.checked ? [...among, item] : among.filter((each) => each !== item))
        }
      />
      {label}
    </label>
  );
}
