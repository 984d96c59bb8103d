import type { JSX } from 'preact';
import { plural } from '../base/words.ts';
import type { TabStatus } from '../extension/messages.ts';
import { endConnection } from './end-connection.ts';
import { Icon } from './Icon.tsx';
import { orphaned, status, tell } from './store.ts';
import { attempt, type ToastAction } from './toasts.ts';

interface Notice {
  text: string;
  severity: 'info' | 'warning';
  actions?: ToastAction[];
}

const SERVICE_WORKER =
  'Rules miss the pages and files in this site’s service worker, and faults on its own requests also reach the site’s other tabs.';

const SHOWN_GAPS = 3;

const RELOAD: ToastAction = { label: 'Reload page', run: () => tell('reloadPage', {}) };

/** Whatever is true of the tab that the switches alone would not tell. */
export function Notices(): JSX.Element {
  const notices: Notice[] = orphaned.value
    ? [{ severity: 'warning', text: 'Faultline was updated or removed. Close DevTools and open it again.' }]
    : [...(status.value ? noticesFor(status.value) : [])];
  return (
    <div role="status" class="notices">
      {notices.map(({ text, severity, actions }) => (
        <p key={text} class={`notice ${severity}`}>
          <Icon name={severity} />
          <span class="grow" title={text}>
            {text}
          </span>
          {actions?.map((action) => (
            <button key={action.label} type="button" class="link" onClick={action.run}>
              {action.label}
            </button>
          ))}
        </p>
      ))}
    </div>
  );
}

function* noticesFor(tab: TabStatus): Generator<Notice> {
  const attachAgain = (label: string): ToastAction => ({ label, run: () => tell('attachAgain', {}) });
  if (tab.debugger.is === 'refused' && tab.site) {
    const text = `The debugger cannot attach: ${tab.debugger.because}. Until it does, only plain block rules work, and only finished requests are listed.`;
    yield { severity: 'warning', text, actions: [attachAgain('Try again')] };
  }
  if (!tab.site) {
    const because = tab.debugger.is === 'refused' ? `${tab.debugger.because}. ` : '';
    yield {
      severity: 'info',
      text: `${because}Faultline works on http and https pages: open your app in this tab.`,
    };
  }
  if (tab.debugger.is === 'canceled') {
    const text =
      'Debugging was canceled from Chrome’s banner, so faults are off and held requests went through.';
    yield { severity: 'warning', text, actions: [attachAgain('Attach again')] };
  }
  if (tab.armedSite && tab.armedSite !== tab.site) {
    const action = { label: 'Switch off', run: () => tell('setArmed', { armed: false }) };
    yield {
      severity: 'info',
      text: `The rules for ${tab.armedSite} sleep until this tab returns there.`,
      actions: [action],
    };
  }
  if (tab.armedSite && tab.armedSite === tab.site) {
    if (tab.conditionWords.length > 0) {
      const action = { label: 'Clear conditions', run: () => tell('setConditions', { conditions: {} }) };
      yield { severity: 'warning', text: tab.conditionWords.join(' · '), actions: [action] };
    }
    if (tab.hasSharedWorker) {
      yield {
        severity: 'info',
        text: 'This site runs a shared worker. Chrome lets no rule reach its requests.',
      };
    }
  }
  if (tab.unreachedIds.length > 0) {
    const count = tab.unreachedIds.length;
    const reconnect = (): Promise<void> =>
      attempt(() => Promise.all(tab.unreachedIds.map((id) => endConnection(id))));
    yield {
      severity: 'warning',
      text: `${plural(count, 'connection')} ${count === 1 ? 'was' : 'were'} open before the rules came, so no rule reaches ${count === 1 ? 'its' : 'their'} messages.`,
      actions: [{ label: 'Reconnect', run: reconnect }, RELOAD],
    };
  }
  if (tab.gateCameLate) {
    const text = `Code that kept fetch from before the rules came needs a reload. ${SERVICE_WORKER}`;
    yield { severity: 'info', text, actions: [RELOAD] };
  } else if (tab.reachesServiceWorker && tab.armedSite && tab.armedSite === tab.site) {
    yield { severity: 'info', text: SERVICE_WORKER };
  }
  if (tab.localNetworkAdvice) {
    const action = { label: 'Open site settings', run: () => tell('openSiteSettings', {}) };
    yield { severity: 'warning', text: tab.localNetworkAdvice, actions: [action] };
  }
  const gaps = tab.recording?.gaps ?? [];
  for (const text of gaps.slice(-SHOWN_GAPS)) yield { severity: 'warning', text };
  if (gaps.length > SHOWN_GAPS)
    yield {
      severity: 'info',
      text: `The session’s timeline will list ${plural(gaps.length - SHOWN_GAPS, 'more gap')} in this recording.`,
    };
  if (tab.notice) {
    yield {
      severity: 'warning',
      text: tab.notice,
      actions: [{ label: 'Dismiss', run: () => tell('dismissNotice', {}) }],
    };
  }
}
