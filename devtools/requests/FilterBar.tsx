import type { Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { IconButton } from '../../src/ui/Icon.tsx';
import { status, tell } from '../../src/ui/store.ts';
import { SearchBox } from '../shell/SearchBox.tsx';
import { filterKind, filterText, showsEndpoints, showsRules } from './list-choices.ts';
import { KINDS } from './row-filter.ts';

export function FilterBar(): JSX.Element {
  const setKind = (kind: string): void => {
    filterKind.value = kind;
  };
  return (
    <div class="toolbar filters">
      <IconButton
        icon="clear"
        label="Clear"
        title={showsEndpoints.value ? 'Forget these endpoints and their calls' : 'Clear the list'}
        onClick={() => tell(showsEndpoints.value ? 'clearEndpoints' : 'clearLog', {})}
      />
      <SearchBox
        label="Filter"
        title="Words to find in the method, URL, status or operation; -word leaves out"
        text={filterText}
      />
      <div class="chips">
        <button
          type="button"
          aria-pressed={showsEndpoints.value}
          title="One row for each endpoint, with its faults"
          onClick={() => flip(showsEndpoints)}
        >
          Endpoints
        </button>
      </div>
      <div class="chips types">
        {Object.keys(KINDS).map((kind) => (
          <button
            key={kind}
            type="button"
            aria-pressed={kind === filterKind.value}
            onClick={() => setKind(kind)}
          >
            {kind}
          </button>
        ))}
      </div>
      <select
        aria-label="Type"
        value={filterKind.value}
        onChange={({ currentTarget }) => setKind(currentTarget.value)}
      >
        {Object.keys(KINDS).map((kind) => (
          <option key={kind}>{kind}</option>
        ))}
      </select>
      <label class="check grow" title="Keep the list across navigation">
        <input
          type="checkbox"
          checked={status.value?.keepsLog}
          onChange={({ currentTarget }) => tell('keepLog', { keep: currentTarget.checked })}
        />
        Keep log
      </label>
      <IconButton
        icon="sidebar"
        label="Show rules"
        pressed={showsRules.value}
        onClick={() => flip(showsRules)}
      />
    </div>
  );
}

function flip(choice: Signal<boolean>): void {
  choice.value = !choice.value;
}
