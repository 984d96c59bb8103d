import type { JSX } from 'preact';
import '../src/ui/base.css';
import { HeldStrip } from '../src/ui/HeldStrip.tsx';
import { IconButton } from '../src/ui/Icon.tsx';
import { MasterSwitch } from '../src/ui/MasterSwitch.tsx';
import { Notices } from '../src/ui/Notices.tsx';
import { status } from '../src/ui/store.ts';
import { Toast } from '../src/ui/Toast.tsx';
import { RequestsView } from './requests/RequestsView.tsx';
import { dialog, openForm } from './shell/dialogs.ts';
import { ImportControl } from './shell/ImportControl.tsx';
import { Menu } from './shell/Menu.tsx';
import './shell/shell.css';
import { Tabs } from './shell/Tabs.tsx';

export function Panel(): JSX.Element {
  if (!status.value) return <p class="empty">Connecting to this tab…</p>;
  const { conditions, conditionWords } = status.value;
  return (
    <main class="panel">
      <h1 class="offscreen">Faultline</h1>
      <header class="toolbar">
        <MasterSwitch />
        <Tabs label="Views" names={['Requests']} selected="Requests" onSelect={() => undefined} />
        <IconButton
          icon="conditions"
          label="Conditions"
          title="Conditions for the whole tab: offline, throttling, headers and more"
          captioned
          pressed={conditionWords.length > 0}
          onClick={() => openForm(({ ConditionsForm }) => <ConditionsForm conditions={conditions} />)}
        />
        <ImportControl />
      </header>
      <Notices />
      <HeldStrip onEdit={({ id }) => openForm((forms) => forms.heldForm(id))} />
      <RequestsView />
      {dialog.value}
      <Menu />
      <Toast />
    </main>
  );
}
