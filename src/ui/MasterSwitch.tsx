import type { JSX } from 'preact';
import { Switch } from './Switch.tsx';
import { status, tell, withShortcut } from './store.ts';

export function MasterSwitch(): JSX.Element {
  const site = status.value?.site;
  const armed = status.value?.isOn === true;
  return (
    <label
      class="master"
      for="master-switch"
      aria-busy={status.value?.isApplying}
      title={withShortcut('Whether rules, conditions and scenarios act on this tab', 'master-switch')}
    >
      <Switch
        id="master-switch"
        label="Faults in this tab"
        on={armed}
        disabled={!site && !armed}
        onChange={(on) => tell('setArmed', { armed: on })}
      />
      <span>{armed ? 'Armed' : 'Off'}</span>
    </label>
  );
}
