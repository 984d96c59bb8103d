import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';
import type { RuleView } from '../../src/extension/messages.ts';
import type { Rule, RuleInput } from '../../src/rules/rule.ts';
import { isSpent } from '../../src/rules/schedule.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { LongList } from '../../src/ui/LongList.tsx';
import { RuleItem } from '../../src/ui/RuleItem.tsx';
import { ask, counters, rules, status, tell } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { type MenuGroup, openMenu } from '../shell/Menu.tsx';
import { openForm } from '../shell/open-form.ts';
import { deleteRules, exportRules, offerToWiden, saveRule } from './rule-actions.ts';
import './rules.css';

function edit(rule: RuleInput): void {
  openForm(({ RuleForm }) => <RuleForm rule={rule} />);
}

export function RulesPane(): JSX.Element {
  const views = rules.value;
  const none = views.length === 0;
  return (
    <section class="rules" aria-label="Rules">
      <header class="toolbar">
        <h2 class="grow">Rules</h2>
        <IconButton
          icon="add"
          label="New rule"
          captioned
          disabled={!status.value?.site}
          onClick={() => edit({ match: {}, action: { type: 'hold' } })}
        />
        <IconButton
          icon="export"
          label="Export"
          title="Export this site’s rules"
          captioned
          disabled={none}
          onClick={() => attempt(() => exportRules())}
        />
        <IconButton
          icon="clear"
          label="Delete all rules"
          disabled={none}
          onClick={() => attempt(() => deleteRules(views))}
        />
      </header>
      <div class="rule-list">
        {none && (
          <p class="empty">
            Press Block, Hold or Fail at the end of a request’s row, and its rule appears here.
          </p>
        )}
        <LongList label="This site’s rules" items={views}>
          {(view, index) => (
            <RuleItem key={view.rule.id} view={view} note={<RuleNote rule={view.rule} />}>
              <IconButton icon="edit" label="Edit rule" onClick={() => edit(view.rule)} />
              <IconButton
                icon="more"
                label="Rule actions"
                onClick={(event) => openMenu(event, () => ruleMenu(view, index))}
              />
            </RuleItem>
          )}
        </LongList>
      </div>
    </section>
  );
}

function RuleNote({ rule }: { rule: Rule }): JSX.Element {
  const counter = counters.value[rule.id] ?? { seen: 0, hits: 0 };
  const widening = offerToWiden(rule);
  return (
    <>
      <span class="muted hits">
        {' · '}
        {plural(counter.hits, 'hit')}
        {rule.when && ` of ${plural(counter.seen, rule.match.message ? 'message' : 'call')}`}
      </span>{' '}
      {isSpent(rule.when, counter) && (
        <button type="button" class="link" onClick={() => tell('resetCounter', { ruleId: rule.id })}>
          Fire again
        </button>
      )}
      {widening && (
        <button type="button" class="link" title={widening.label} onClick={() => attempt(widening.run)}>
          Any id
        </button>
      )}
    </>
  );
}

function ruleMenu(view: RuleView, index: number): MenuGroup[] {
  const { rule } = view;
  const reset = (): Promise<void> => ask('resetCounter', { ruleId: rule.id });
  return [
    {
      items: [
        {
          label: 'Next call only',
          run: () => saveRule({ ...rule, enabled: true, when: { times: 1 } }).then(reset),
        },
        { label: 'Every call', disabled: !rule.when, run: () => saveRule({ ...rule, when: undefined }) },
        { label: 'Reset counter', run: reset },
      ],
    },
    {
      items: [
        { label: 'Move up', disabled: index === 0, run: () => saveRule(rule, index - 1) },
        {
          label: 'Move down',
          disabled: index === rules.value.length - 1,
          run: () => saveRule(rule, index + 1),
        },
        { label: 'Duplicate', run: () => edit({ ...rule, id: undefined }) },
        { label: 'Delete', run: () => deleteRules([view]) },
      ],
    },
  ];
}
