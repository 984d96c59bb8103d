import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type Endpoint, nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { describeTraffic, runCount } from '../../src/sweep/plan/estimate.ts';
import { SWEEP_FAULT_NAMES } from '../../src/sweep/plan/faults.ts';
import { tell } from '../../src/ui/store.ts';

export function SweepChoices({ endpoints, busy }: { endpoints: Endpoint[]; busy: boolean }): JSX.Element {
  const [left, setLeft] = useState<string[]>([]);
  const [live, setLive] = useState(false);
  if (endpoints.length === 0)
    return (
      <p class="empty">
        It makes no API calls, so there is nothing to sweep. Choose a scenario that does more.
      </p>
    );
  const chosen = endpoints.filter((endpoint) => !left.includes(nameOf(endpoint)));
  const faults = SWEEP_FAULT_NAMES.filter((fault) => !left.includes(fault));
  const choice = (name: string): JSX.Element => (
    <label key={name} class="check">
      <input
        type="checkbox"
        checked={!left.includes(name)}
        onChange={({ currentTarget }) =>
          setLeft(currentTarget.checked ? left.filter((each) => each !== name) : [...left, name])
        }
      />
      {name}
    </label>
  );
  const start = (): void =>
    tell('sweep', { endpoints: chosen.map((endpoint) => endpoints.indexOf(endpoint)), faults, live });
  return (
    <div class="choices" inert={busy}>
      <fieldset>
        <legend>Endpoints</legend>
        {endpoints.map(nameOf).map(choice)}
      </fieldset>
      <fieldset>
        <legend>Faults</legend>
        {SWEEP_FAULT_NAMES.map(choice)}
      </fieldset>
      <p>
        <button
          type="button"
          class="primary"
          disabled={busy || chosen.length * faults.length === 0}
          onClick={start}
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
          {describeTraffic(endpoints, runCount(chosen, faults) + 1, live)}
        </span>
      </p>
    </div>
  );
}
