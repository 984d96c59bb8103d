import type { JSX } from 'preact';
import '../src/ui/base.css';
import { HeldStrip } from '../src/ui/HeldStrip.tsx';
import { LongList } from '../src/ui/LongList.tsx';
import { MasterSwitch } from '../src/ui/MasterSwitch.tsx';
import { Notices } from '../src/ui/Notices.tsx';
import { QuestionBar } from '../src/ui/QuestionBar.tsx';
import { RecordButton } from '../src/ui/RecordButton.tsx';
import { ReplayBar } from '../src/ui/ReplayBar.tsx';
import { RuleItem } from '../src/ui/RuleItem.tsx';
import { RunBar } from '../src/ui/RunBar.tsx';
import { rules, status } from '../src/ui/store.ts';
import { Toast } from '../src/ui/Toast.tsx';
import { offerFile } from './offer-file.ts';
import './popup.css';

export function Popup(): JSX.Element {
  const site = status.value?.site;
  return (
    <main class="popup">
      <header>
        <img src="/icons/48.png" alt="" width="24" height="24" />
        <div class="grow">
          <h1>Faultline</h1>
          <p class="muted clip">{site}</p>
        </div>
        <RecordButton onStopped={offerFile} />
        <MasterSwitch />
      </header>
      <Notices />
      <HeldStrip />
      <RunBar />
      <ReplayBar />
      <QuestionBar />
      {site && rules.value.length === 0 && (
        <p class="empty">
          No rules for this site yet. Open DevTools, choose the Faultline panel, and block, hold or fail a
          request there.
        </p>
      )}
      <LongList label="Rules" items={rules.value}>
        {(view) => <RuleItem key={view.rule.id} view={view} />}
      </LongList>
      <Toast />
    </main>
  );
}
