import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { Action } from '../../src/rules/action.ts';
import { matchEndpoint } from '../../src/rules/endpoints/endpoint.ts';
import type { HttpRequest } from '../../src/rules/http.ts';
import { PRESETS, type Preset } from '../../src/rules/presets.ts';
import { hasLossyBody, toCurl, toFetch } from '../../src/session/copy-as.ts';
import { ask } from '../../src/ui/store.ts';
import { copyText } from '../shell/clipboard.ts';
import type { MenuGroup, MenuItem } from '../shell/Menu.tsx';
import { openForm } from '../shell/open-form.ts';
import { canFault, DIRECT_FAULTS, faultEndpoint, nextCallOnly } from './row-faults.ts';

const HOLD_RESPONSE: Action = { type: 'hold', stage: 'response' };

export function rowMenu(row: RequestRow): MenuGroup[] {
  const disabled = !canFault(row);
  const fault = ({ name, action }: Preset): MenuItem => ({
    label: name,
    disabled: !canFault(row, action),
    run: () => {
      const once = nextCallOnly.value;
      nextCallOnly.value = false;
      return faultEndpoint(row, action, once);
    },
  });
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
  const toggleOnce = (): void => {
    nextCallOnly.value = !nextCallOnly.value;
  };
  return [
    { items: [{ label: 'Next call only', checked: nextCallOnly.value, disabled, run: toggleOnce }] },
    {
      title: 'Fault this endpoint',
      items: [...DIRECT_FAULTS, { name: 'Hold the response', action: HOLD_RESPONSE }, ...PRESETS].map(fault),
    },
    {
      title: 'This request',
      items: [
        {
          label: 'Mock with this response',
          disabled: disabled || !row.status,
          run: () => openForm((forms) => forms.mockForm(row)),
        },
        copy('Copy URL', toUrl),
        {
          label: 'New rule from this',
          disabled,
          run: () =>
            openForm(({ RuleForm }) => (
              <RuleForm rule={{ match: matchEndpoint(row), action: { type: 'respond', status: 500 } }} />
            )),
        },
        copy('Copy as cURL', toCurl),
        { label: 'Edit and resend', disabled, run: () => openForm((forms) => forms.resendForm(row)) },
        copy('Copy as fetch', toFetch),
      ],
    },
  ];
}

function toUrl({ url }: HttpRequest): string {
  return url;
}
