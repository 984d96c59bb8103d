import type { JSX } from 'preact';
import { IconButton } from '../../src/ui/Icon.tsx';
import { press, rulesOfToggle, TOGGLES } from './fault-actions.ts';
import { activeRules, applies, type FaultTarget, isFunction, switchOffTitle } from './fault-target.ts';

export function FaultToggles({
  readTarget,
  tabIndex,
}: {
  readTarget(): FaultTarget;
  tabIndex?: number;
}): JSX.Element {
  const target = readTarget();
  const active = activeRules(target);
  return (
    <span class="fault-toggles">
      {TOGGLES.map((toggle) => {
        const { name, action } = toggle;
        const titles = rulesOfToggle(toggle, active).map(switchOffTitle);
        return (
          <IconButton
            key={name}
            icon={action.type}
            label={name}
            title={
              titles.join('\n') ||
              `${name} this ${isFunction(target) ? 'function' : 'endpoint'} (${name.charAt(0)})`
            }
            pressed={titles.length > 0}
            tabIndex={tabIndex}
            disabled={!applies(toggle, target)}
            onClick={() => press(toggle, readTarget)}
          />
        );
      })}
    </span>
  );
}
