import { signal } from '@preact/signals';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { callNameOf } from '../../src/rules/calls.ts';
import type { HttpRequest } from '../../src/rules/http.ts';
import { CALL_PRESETS, PRESETS, type Preset } from '../../src/rules/presets.ts';
import { hasLossyBody, toCurl, toFetch } from '../../src/session/copy-as.ts';
import { ask } from '../../src/ui/store.ts';
import { connectionMenu } from '../messages/connection-menu.ts';
import { rowById } from '../requests/request-store.ts';
import { switchOffRules } from '../rules/rule-actions.ts';
import { copyText } from '../shell/clipboard.ts';
import type { MenuGroup, MenuItem } from '../shell/Menu.tsx';
import { openForm } from '../shell/open-form.ts';
import { addFault, TOGGLES } from './fault-actions.ts';
import { activeRules, applies, type FaultTarget, isFunction } from './fault-target.ts';

const HOLD_RESPONSE: Preset = { name: 'Hold the response', action: { type: 'hold', stage: 'response' } };
const HOLD_RESULT: Preset = { ...HOLD_RESPONSE, name: 'Hold the result' };
const MOCK: Pick<Preset, 'action'> = { action: { type: 'respond', status: 500 } };

/** The menu's checkbox. It applies to the one fault chosen from that menu. */
const nextCallOnly = signal(false);

/** Has only what applies to the target. */
export function faultMenu(readTarget: () => FaultTarget, callTitle: string): MenuGroup[] {
  const target = readTarget();
  const canAnswer = applies(MOCK, target);
  const forFunction = isFunction(target);
  const call = rowById(target.call?.id);
  const once: MenuItem = {
    label: 'Next call only',
    checked: nextCallOnly.value,
    run: () => {
      nextCallOnly.value = !nextCallOnly.value;
    },
  };
  const newRule: MenuItem = {
    label: 'New rule from this',
    run: () =>
      openForm(({ RuleForm }) => (
        <RuleForm rule={{ match: target.match(), action: forFunction ? { type: 'respond' } : MOCK.action }} />
      )),
  };
  const faults = [...TOGGLES, ...(forFunction ? [HOLD_RESULT, ...CALL_PRESETS] : [HOLD_RESPONSE, ...PRESETS])]
    .filter((preset) => applies(preset, target))
    .map((preset) => faultItem(preset, readTarget));
  const active = activeRules(target).map((view) => ({
    label: view.sentence,
    run: () => switchOffRules([view]),
  }));
  return [
    { title: 'Switch off', items: active },
    ...(call?.messages === undefined ? [] : connectionMenu(readTarget, call)),
    { items: canAnswer ? [once] : [] },
    {
      title:
        call?.type === 'websocket'
          ? 'Fault its handshake'
          : `Fault this ${forFunction ? 'function' : 'endpoint'}`,
      items: canAnswer ? [...faults, newRule] : faults,
    },
    { title: callTitle, items: call ? (forFunction ? functionItems(call) : callItems(call, canAnswer)) : [] },
  ].filter(({ items }) => items.length > 0);
}

function faultItem({ name, action }: Preset, readTarget: () => FaultTarget): MenuItem {
  return {
    label: name,
    run: () => {
      const once = nextCallOnly.value && applies(MOCK, readTarget());
      nextCallOnly.value = false;
      return addFault(readTarget, action, once);
    },
  };
}

function callItems(row: RequestRow, canAnswer: boolean): MenuItem[] {
  const copy = (label: string, write: (request: HttpRequest) => string): MenuItem => ({
    label,
    run: async () => {
      const { request } = await ask('details', { id: row.id });
      const lossy = write !== toUrl && hasLossyBody(request);
      copyText(
        write(request),
        lossy ? ['The body is left out: Chrome does not report binary uploads whole.'] : undefined,
      );
    },
  });
  const mock = { label: 'Mock with this response', run: () => openForm((forms) => forms.mockForm(row)) };
  const resend = { label: 'Edit and resend', run: () => openForm((forms) => forms.resendForm(row)) };
  return [
    ...(canAnswer && row.status ? [mock] : []),
    ...(canAnswer ? [resend] : []),
    copy('Copy URL', toUrl),
    ...(/^https?:/.test(row.url) ? [copy('Copy as cURL', toCurl), copy('Copy as fetch', toFetch)] : []),
  ];
}

/** A call has no URL, so it can be neither resent nor copied as a command. */
function functionItems(row: RequestRow): MenuItem[] {
  const mock = { label: 'Mock with this result', run: () => openForm((forms) => forms.mockForm(row)) };
  return [
    ...(row.status && !row.error ? [mock] : []),
    { label: 'Copy name', run: () => copyText(callNameOf(row.url) ?? '') },
  ];
}

function toUrl({ url }: HttpRequest): string {
  return url;
}
