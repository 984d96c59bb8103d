import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type Conditions, ConditionsSchema } from '../../src/rules/conditions.ts';
import { THROTTLING_PRESETS } from '../../src/rules/throttling.ts';
import { ask, status } from '../../src/ui/store.ts';
import { ThrottlingFields } from './ActionFields.tsx';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';
import { CheckField, MoreFields, SelectField, TextField } from './fields.tsx';
import { PairsField } from './PairsField.tsx';

export function ConditionsForm({ conditions }: { conditions: Conditions }): JSX.Element {
  const [draft] = useState(() => new Draft<Conditions>(ConditionsSchema, conditions));
  const throttling = draft.get('throttling');
  const speeds: [string, unknown][] = [['None', undefined], ...Object.entries(THROTTLING_PRESETS)];
  if (!speeds.some(([, preset]) => JSON.stringify(preset) === JSON.stringify(throttling)))
    speeds.push(['Custom', throttling]);
  return (
    <Form
      title="Conditions for this tab"
      submitLabel="Apply"
      draft={draft}
      onSubmit={(output) => ask('setConditions', { conditions: output })}
    >
      <CheckField label="Offline" path="offline" />
      <SelectField label="Throttling" path="throttling" options={speeds} />
      <MoreFields title="Custom speed" paths={[]}>
        <ThrottlingFields path="throttling" />
      </MoreFields>
      <CheckField label="Cache off" path="cacheDisabled" />
      <CheckField label="Bypass service worker" path="bypassServiceWorker" />
      <TextField label="User agent" path="userAgent" placeholder="Chrome’s own" />
      <PairsField
        label="Extra headers"
        path="headers"
        hint="Sent with every request of this tab, to any origin"
      />
      <MoreFields title="HTTP credentials" paths={['credentials']}>
        <TextField label="User name" path="credentials.username" />
        <TextField label="Password" path="credentials.password" secret />
        <TextField
          label="For origin"
          path="credentials.origin"
          placeholder={status.value?.site}
          hint="No other origin is given them"
        />
      </MoreFields>
    </Form>
  );
}
