import type { JSX } from 'preact';
import { LIMITS } from '../../src/base/limits.ts';
import type { RequestView } from '../../src/extension/messages.ts';
import { Details } from '../details/Details.tsx';
import { FaultToggles } from '../faults/FaultToggles.tsx';
import { pressByKey } from '../faults/fault-actions.ts';
import { faultMenu } from '../faults/fault-menu.tsx';
import { type FaultTarget, targetOfRequest } from '../faults/fault-target.ts';
import { Grid } from '../grid/Grid.tsx';
import type { MenuGroup } from '../shell/Menu.tsx';
import { NoRows } from './NoRows.tsx';
import { useRequestColumns } from './request-columns.tsx';
import { dropped, requestLayout, requests, rowById, selectedRequestId } from './request-store.ts';
import { statusClass } from './row-status.ts';
import { Summary } from './Summary.tsx';

const targetOf = (row: RequestView) => (): FaultTarget => targetOfRequest(rowById(row.id) ?? row);
const menuOf = (row: RequestView): MenuGroup[] =>
  faultMenu(targetOf(row), row.type === 'call' ? 'This call' : 'This request');

export function RequestTable(): JSX.Element {
  const { visible, size } = requests.value;
  const selected = rowById(selectedRequestId.value);
  return (
    <>
      <div class="listing">
        <Grid
          label="Requests"
          source={requests.value}
          useColumns={useRequestColumns}
          layout={requestLayout}
          selectedId={selectedRequestId}
          follows
          classOf={statusClass}
          buttons={(row, tabIndex) => <FaultToggles readTarget={targetOf(row)} tabIndex={tabIndex} />}
          menu={menuOf}
          onKey={(row, key) => pressByKey(key, targetOf(row))}
          empty={<NoRows noun="request" isFiltered={size > 0} />}
        />
        <Summary
          noun="request"
          shown={visible.length}
          size={size}
          dropped={dropped.value}
          limit={LIMITS.listedRequests}
        />
      </div>
      {selected && (
        <Details
          subject={{ ...selected, operations: selected.operations?.names }}
          readTarget={targetOf(selected)}
          menu={() => menuOf(selected)}
          selectedId={selectedRequestId}
        />
      )}
    </>
  );
}
