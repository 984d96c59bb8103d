import type { JSX } from 'preact';
import { EndpointTable } from '../endpoints/EndpointTable.tsx';
import { RulesPane } from '../rules/RulesPane.tsx';
import { FilterBar } from './FilterBar.tsx';
import { showsEndpoints, showsRules } from './list-choices.ts';
import { RequestTable } from './RequestTable.tsx';
import './requests.css';

export function RequestsView(): JSX.Element {
  return (
    <>
      <FilterBar />
      <div class="requests">
        {showsEndpoints.value ? <EndpointTable /> : <RequestTable />}
        {showsRules.value && <RulesPane />}
      </div>
    </>
  );
}
