import type { ComponentChildren, JSX } from 'preact';
import type { Header } from '../../src/rules/http.ts';

export function Section({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details open>
      <summary>{title}</summary>
      <div>{children}</div>
    </details>
  );
}

/** Names and values. A fact with no value is left out, and so is a section with no facts. */
export function Facts({
  title,
  facts,
}: {
  title: string;
  facts: [name: string, value: string | undefined][];
}): JSX.Element | null {
  const known = facts.filter(([, value]) => value !== undefined);
  if (known.length === 0) return null;
  return (
    <Section title={title}>
      <dl>
        {known.map(([name, value]) => (
          <div key={name + value}>
            <dt>{name}</dt>
            <dd class="data">{value}</dd>
          </div>
        ))}
      </dl>
    </Section>
  );
}

export function headerFacts(headers: Header[] = []): [string, string][] {
  return headers
    .toSorted((one, other) => one.name.localeCompare(other.name))
    .map(({ name, value }) => [name, value]);
}
