import type { RequestRow } from '../../src/network/log/request-record.ts';
import { endConnection } from '../../src/ui/end-connection.ts';
import { type FaultTarget, isUnknown } from '../faults/fault-target.ts';
import type { MenuGroup, MenuItem } from '../shell/Menu.tsx';
import { openForm } from '../shell/open-form.ts';
import { addMessageFault } from './message-faults.ts';

const SLOW_MS = 1000;

/** What can be done to a socket or a stream, now and through rules. */
export function connectionMenu(readTarget: () => FaultTarget, row: RequestRow): MenuGroup[] {
  if (isUnknown(row)) return [];
  const close: MenuItem =
    row.type === 'websocket'
      ? { label: 'Close with a code', run: () => openForm((forms) => forms.closeForm(row)) }
      : { label: 'End it cleanly', run: () => endConnection(row.id, { type: 'close' }) };
  const now: MenuItem[] = [
    { label: 'Cut now', run: () => endConnection(row.id) },
    close,
    { label: 'Compose a message', run: () => openForm((forms) => forms.composeForm(row)) },
  ];
  const rules: MenuItem[] = [
    { label: 'Stall', run: () => addMessageFault(readTarget(), {}, { type: 'hold' }) },
    { label: 'Cut after N messages', run: () => openForm((forms) => forms.cutAfterForm(readTarget(), row)) },
    {
      label: 'Slow each message',
      run: () => addMessageFault(readTarget(), {}, { type: 'delay', ms: SLOW_MS }),
    },
    {
      label: 'Drop this kind of message',
      disabled: !row.messages,
      run: () => openForm((forms) => forms.dropKindForm(readTarget(), row)),
    },
  ];
  return [
    { title: 'This connection', items: row.endedAt === undefined ? now : [] },
    { title: 'Fault its messages', items: rules },
  ];
}
