import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';
import { nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { fails, type SweepResult } from '../../src/sweep/judge/results.ts';
import { SWEEP_FAULT_NAMES } from '../../src/sweep/plan/faults.ts';
import { type Finding, findingsOf, needsAttention, summarize } from '../../src/sweep/report/report.ts';
import { download } from '../../src/ui/download.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { ask } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { openMenu } from '../shell/Menu.tsx';
import { FindingCard } from './FindingCard.tsx';
import { failOn, results } from './sweep-store.ts';

const FILE_NAMES = { html: 'sweep.html', junit: 'junit.xml', markdown: 'summary.md' };

async function exportAs(format: keyof typeof FILE_NAMES): Promise<void> {
  download(FILE_NAMES[format], new Blob([await ask('exportSweep', { format, failOn: failOn.value })]));
}

export function SweepResults(): JSX.Element | null {
  const all = results.value;
  if (all.length === 0) return null;
  const findings = findingsOf(all);
  const list = (areUrgent: boolean): JSX.Element => (
    <ul class="results">
      {findings
        .filter((finding) => needsAttention(finding.results[0]) === areUrgent)
        .map((finding) => (
          <FindingCard key={finding.fileName} finding={finding} index={all.indexOf(finding.results[0])} />
        ))}
    </ul>
  );
  const harmless = all.filter((result) => !needsAttention(result)).length;
  const otherFormats = [
    { label: 'JUnit', run: () => exportAs('junit') },
    { label: 'Markdown summary', run: () => exportAs('markdown') },
  ];
  return (
    <section aria-label="Results">
      <header class="toolbar">
        <h2 class="grow clip" title={summarize(all)}>
          {summarize(all)}
        </h2>
        <IconButton
          icon="export"
          label="Contact sheet"
          captioned
          onClick={() => attempt(() => exportAs('html'))}
        />
        <IconButton
          icon="more"
          label="Other formats"
          onClick={(event) => openMenu(event, () => [{ items: otherFormats }])}
        />
      </header>
      <ResultGrid all={all} findings={findings} />
      {harmless < all.length && list(true)}
      {harmless > 0 && (
        <details class="harmless">
          <summary>{plural(harmless, 'harmless result')}</summary>
          {list(false)}
        </details>
      )}
    </section>
  );
}

function ResultGrid({ all, findings }: { all: SweepResult[]; findings: Finding[] }): JSX.Element {
  const faults = SWEEP_FAULT_NAMES.filter((fault) => all.some((result) => result.fault === fault));
  const reveal = (result: SweepResult): void => {
    const card = document.getElementById(
      findings.find((each) => each.results.includes(result))?.fileName ?? '',
    );
    card?.closest('details')?.setAttribute('open', '');
    card?.focus();
  };
  const cell = (name: string, fault: string): JSX.Element => {
    const result = all.find((each) => each.fault === fault && nameOf(each) === name);
    return (
      <td key={fault}>
        {result && (
          <button
            type="button"
            class={fails(result, failOn.value) ? 'flaw' : 'muted'}
            title={result.evidence}
            onClick={() => reveal(result)}
          >
            {result.verdict}
          </button>
        )}
      </td>
    );
  };
  return (
    <div class="verdicts">
      <table aria-label="Endpoints by faults">
        <thead>
          <tr>
            {['Endpoint', ...faults].map((title) => (
              <th key={title} scope="col">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...new Set(all.map(nameOf))].map((name) => (
            <tr key={name}>
              <th scope="row" class="data">
                {name}
              </th>
              {faults.map((fault) => cell(name, fault))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
