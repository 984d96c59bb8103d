import type { ComponentChildren, JSX } from 'preact';
import type { RuleView } from '../extension/messages.ts';
import { Switch } from './Switch.tsx';
import { ask, currentSite } from './store.ts';
import { attempt } from './toasts.ts';

interface RuleItemProps {
  view: RuleView;
  /** Follows the sentence. */
  note?: ComponentChildren;
  /** The controls at the end of the line. */
  children?: ComponentChildren;
}

export function RuleItem({ view: { rule, sentence, caution }, note, children }: RuleItemProps): JSX.Element {
  const switchTo = (enabled: boolean): Promise<void> =>
    attempt(() => ask('editRules', { site: currentSite(), put: [{ rule: { ...rule, enabled } }] }));
  return (
    <li class={rule.enabled ? 'rule' : 'rule off'}>
      <Switch label={sentence} on={rule.enabled} onChange={switchTo} />
      <div class="grow">
        {rule.label && <strong>{rule.label}: </strong>}
        <span class="sentence">{sentence}</span>
        {note}
        {caution && <p class="caution">{caution}</p>}
      </div>
      {children}
    </li>
  );
}
