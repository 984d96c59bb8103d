import type { JSX } from 'preact';

interface TabsProps<Name extends string> {
  label: string;
  names: readonly Name[];
  selected: Name;
  onSelect(name: Name): void;
}

export function Tabs<Name extends string>({
  label,
  names,
  selected,
  onSelect,
}: TabsProps<Name>): JSX.Element {
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent): void => {
    const step = { ArrowRight: 1, ArrowLeft: names.length - 1 }[key];
    const index = (names.indexOf(selected) + (step ?? 0)) % names.length;
    const tab = currentTarget instanceof Element ? currentTarget.children[index] : undefined;
    if (step === undefined || !(tab instanceof HTMLElement)) return;
    tab.focus();
    tab.click();
  };
  return (
    <div class="tabs grow" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === selected}
          tabIndex={name === selected ? 0 : -1}
          onClick={() => onSelect(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
