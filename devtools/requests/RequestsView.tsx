import { type Signal, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { LIMITS } from '../../src/base/limits.ts';
import { plural } from '../../src/base/words.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { status, tell } from '../../src/ui/store.ts';
import { Details } from '../details/Details.tsx';
import { RulesPane } from '../rules/RulesPane.tsx';
import { SearchBox } from '../shell/SearchBox.tsx';
import { RequestTable } from './RequestTable.tsx';
import { dropped, filterKind, filterText, rows, selectedRow } from './request-store.ts';
import './requests.css';
import { KINDS } from './row-filter.ts';

export function RequestsView(): JSX.Element {
  // In a panel both narrow and short, the rules would leave the list no room.
  const showsRules = useSignal(innerWidth >= 700 || innerHeight >= 320);
  const row = selectedRow.value;
  return (
    <>
      <FilterBar showsRules={showsRules} />
      <div class="requests">
        <div class="traffic">
          <div class="listing">
            <RequestTable />
            <Summary />
          </div>
          {row && <Details row={row} />}
        </div>
        {showsRules.value && <RulesPane />}
      </div>
    </>
  );
}

function FilterBar({ showsRules }: { showsRules: Signal<boolean> }): JSX.Element {
  const setKind = (kind: string): void => {
    filterKind.value = kind;
  };
  return (
    <div class="toolbar filters">
      <IconButton icon="clear" label="Clear" title="Clear the list" onClick={() => tell('clearLog', {})} />
      <SearchBox
        label="Filter"
        title="Words to find in the method, URL, status or operation; -word leaves out"
        text={filterText}
      />
      <div class="chips">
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
        onClick={() => {
          showsRules.value = !showsRules.value;
        }}
      />
    </div>
  );
}

function Summary(): JSX.Element {
  const { size, visible } = rows.value.list;
  const limit = LIMITS.listedRequests.toLocaleString('en');
  return (
    <p class="summary clip">
      {visible.length < size && `${visible.length.toLocaleString('en')} of `}
      {plural(size, 'request')}
      {dropped.value > 0 && ` · ${plural(dropped.value, 'older one')} dropped, as the list keeps ${limit}`}
    </p>
  );
}
