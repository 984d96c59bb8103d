import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../src/base/words.ts';
import { nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { FAILING, VERDICT_MEANINGS } from '../../src/sweep/judge/results.ts';
import { MOST_ORDERS, REORDER_BUDGET } from '../../src/sweep/plan/budget.ts';
import { chooseByPlace, isConnection, isWorthListing } from '../../src/sweep/plan/choose-endpoints.ts';
import {
  describeGaps,
  describeTraffic,
  type ListedEndpoint,
  pairsOf,
} from '../../src/sweep/plan/estimate.ts';
import { isStrategy, STRATEGIES, SWEEP_FAULT_NAMES } from '../../src/sweep/plan/faults.ts';
import { tell } from '../../src/ui/store.ts';
import { CountField } from './CountField.tsx';
import { failOn } from './sweep-store.ts';

export function SweepChoices({
  endpoints,
  busy,
}: {
  endpoints: ListedEndpoint[];
  busy: boolean;
}): JSX.Element {
  const [places, setPlaces] = useState(endpoints.flatMap(({ leftOut }, index) => (leftOut ? [] : index)));
  const connectionPlaces = endpoints.flatMap((each, index) => (isConnection(each) ? index : []));
  const [ticked, setTicked] = useState(connectionPlaces);
  const [reorderBudget, setBudget] = useState(REORDER_BUDGET);
  const [wanted, setWanted] = useState(SWEEP_FAULT_NAMES);
  const [live, setLive] = useState(false);
  if (endpoints.length === 0)
    return (
      <p class="empty">
        It makes no API calls, so there is nothing to sweep. Choose a scenario that does more.
      </p>
    );
  const faults = SWEEP_FAULT_NAMES.filter((fault) => wanted.includes(fault));
  const choice = { endpoints: places, connections: faults.includes('cut') ? ticked : [] };
  const [chosen, extent] = [chooseByPlace(endpoints, choice), { faults, reorderBudget }];
  const choicesOf = (
    fits: (each: ListedEndpoint) => unknown,
    among = places,
    onChange = setPlaces,
  ): JSX.Element[] =>
    endpoints.flatMap((each, index) => {
      const reason = among === places && each.leftOut ? ` (${each.leftOut})` : '';
      const label = `${nameOf(each.endpoint)}${reason}`;
      const title = each.page && `First seen on ${each.page}`;
      return fits(each) ? <Choice key={label} item={index} {...{ label, title, among, onChange }} /> : [];
    });
  const leftOut = choicesOf((each) => each.leftOut && isWorthListing(each, []));
  return (
    <div class="choices" inert={busy}>
      <fieldset>
        <legend>Endpoints</legend>
        {choicesOf((each) => !each.leftOut && isWorthListing(each, SWEEP_FAULT_NAMES))}
      </fieldset>
      {faults.includes('cut') && connectionPlaces.length > 0 && (
        <fieldset>
          <legend>To cut</legend>
          {choicesOf(isConnection, ticked, setTicked)}
        </fieldset>
      )}
      {leftOut.length > 0 && (
        <details>
          <summary>Left out unless you choose them: {plural(leftOut.length, 'endpoint')}</summary>
          <p>{leftOut}</p>
        </details>
      )}
      <fieldset>
        <legend>Faults</legend>
        {SWEEP_FAULT_NAMES.map((fault) => (
          <Choice
            key={fault}
            label={fault}
            title={isStrategy(fault) ? STRATEGIES[fault] : undefined}
            item={fault}
            among={wanted}
            onChange={setWanted}
          />
        ))}
        {pairsOf(chosen, faults).some(({ fault }) => fault === 'reorder') && (
          <CountField
            label="Orders to try"
            title="The budget of reorder, which tries the likeliest first"
            most={MOST_ORDERS}
            value={reorderBudget}
            onChange={setBudget}
          />
        )}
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
          onClick={() => tell('sweep', { ...choice, ...extent, live })}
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
          {describeTraffic(endpoints, chosen, { ...extent, live })}
          {live && ' They share your own sign-in, which a 401 may end.'}
        </span>
      </p>
      {describeGaps(chosen, extent).map((gap) => (
        <p key={gap} class="muted">
          {gap}
        </p>
      ))}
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
