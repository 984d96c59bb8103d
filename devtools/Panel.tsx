// First, so that each view's own styles come later and win.
import '../src/ui/base.css';
import './shell/shell.css';
import type { JSX } from 'preact';
import { HeldStrip } from '../src/ui/HeldStrip.tsx';
import { IconButton } from '../src/ui/Icon.tsx';
import { MasterSwitch } from '../src/ui/MasterSwitch.tsx';
import { Notices } from '../src/ui/Notices.tsx';
import { QuestionBar } from '../src/ui/QuestionBar.tsx';
import { RecordButton } from '../src/ui/RecordButton.tsx';
import { ReplayBar } from '../src/ui/ReplayBar.tsx';
import { RunBar } from '../src/ui/RunBar.tsx';
import { status } from '../src/ui/store.ts';
import { Toast } from '../src/ui/Toast.tsx';
import { RequestsView } from './requests/RequestsView.tsx';
import { ScenariosView } from './scenarios/ScenariosView.tsx';
import { SessionsView } from './sessions/SessionsView.tsx';
import { showSession } from './sessions/session-actions.ts';
import { dialog } from './shell/dialogs.ts';
import { HelpButton } from './shell/HelpButton.tsx';
import { ImportControl } from './shell/ImportControl.tsx';
import { Menu } from './shell/Menu.tsx';
import { openForm } from './shell/open-form.ts';
import { Tabs } from './shell/Tabs.tsx';
import { shownView, showView, VIEW_NAMES, type ViewName } from './shell/views.ts';
import { SweepPage } from './sweep/SweepPage.tsx';

const VIEWS: Record<ViewName, () => JSX.Element> = {
  Requests: RequestsView,
  Scenarios: ScenariosView,
  Sessions: SessionsView,
  Sweep: SweepPage,
};

export function Panel(): JSX.Element {
  if (!status.value) return <p class="empty">Connecting to this tab…</p>;
  const View = VIEWS[shownView.value];
  const { conditions, conditionWords } = status.value;
  return (
    <main class="panel">
      <h1 class="offscreen">Faultline</h1>
      <header class="toolbar">
        <MasterSwitch />
        <Tabs label="Views" names={VIEW_NAMES} selected={shownView.value} onSelect={showView} />
        <RecordButton onStopped={showSession} />
        <IconButton
          icon="conditions"
          label="Conditions"
          title="Conditions for the whole tab: offline, throttling, headers and more"
          captioned
          pressed={conditionWords.length > 0}
          onClick={() => openForm(({ ConditionsForm }) => <ConditionsForm conditions={conditions} />)}
        />
        <ImportControl />
        <HelpButton />
      </header>
      <RunBar />
      <ReplayBar />
      <QuestionBar />
      <View />
      <Toast />
      {/* Below the view, since they come unasked and would push its rows from under the pointer. */}
      <Notices />
      <HeldStrip onEdit={({ id }) => openForm((forms) => forms.heldForm(id))} />
      {dialog.value}
      <Menu />
    </main>
  );
}
