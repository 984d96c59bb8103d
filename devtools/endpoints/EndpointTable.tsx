import type { JSX } from 'preact';
import { LIMITS } from '../../src/base/limits.ts';
import type { EndpointRow } from '../../src/network/endpoints/endpoint-rows.ts';
import { Details } from '../details/Details.tsx';
import { FaultToggles } from '../faults/FaultToggles.tsx';
import { pressByKey } from '../faults/fault-actions.ts';
import { faultMenu } from '../faults/fault-menu.tsx';
import { type FaultTarget, targetOfEndpoint } from '../faults/fault-target.ts';
import { Grid } from '../grid/Grid.tsx';
import { NoRows } from '../requests/NoRows.tsx';
import { statusClass } from '../requests/row-status.ts';
import { Summary } from '../requests/Summary.tsx';
import type { MenuGroup } from '../shell/Menu.tsx';
import { ENDPOINT_COLUMNS } from './endpoint-columns.tsx';
import { methodOf, operationListOf, urlOf } from './endpoint-name.ts';
import { allEndpoints, endpointLayout, endpoints, selectedEndpointId } from './endpoint-store.ts';

const targetOf = (row: EndpointRow) => (): FaultTarget =>
  targetOfEndpoint(endpoints.value.get(row.id) ?? row);
const menuOf = (row: EndpointRow): MenuGroup[] => faultMenu(targetOf(row), 'Its last call');

export function EndpointTable(): JSX.Element {
  const { rows, dropped } = allEndpoints.value;
  const selected = endpoints.value.get(selectedEndpointId.value ?? 0);
  return (
    <>
      <div class="listing">
        <Grid
          label="Endpoints"
          source={endpoints.value}
          useColumns={() => ENDPOINT_COLUMNS}
          layout={endpointLayout}
          selectedId={selectedEndpointId}
          classOf={({ last }) => (last ? statusClass(last) : '')}
          buttons={(row, tabIndex) => <FaultToggles readTarget={targetOf(row)} tabIndex={tabIndex} />}
          menu={menuOf}
          onKey={(row, key) => pressByKey(key, targetOf(row))}
          empty={<NoRows noun="endpoint" isFiltered={rows.length > 0} />}
        />
        <Summary
          noun="endpoint"
          shown={endpoints.value.visible.length}
          size={rows.length}
          dropped={dropped}
          limit={LIMITS.listedEndpoints}
        />
      </div>
      {selected && (
        <Details
          subject={{
            method: methodOf(selected),
            url: urlOf(selected),
            operations: operationListOf(selected),
          }}
          readTarget={targetOf(selected)}
          menu={() => menuOf(selected)}
          selectedId={selectedEndpointId}
        />
      )}
    </>
  );
}
