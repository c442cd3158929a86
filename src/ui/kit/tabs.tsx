import type { KeyboardEvent, ReactNode } from 'react';

interface TabsProps<T extends string> {
  readonly label: string;
  readonly tabs: readonly { readonly id: T; readonly title: string; readonly badge?: ReactNode }[];
  /** Undefined while no tab's content is shown. */
  readonly value: T | undefined;
  readonly onChange: (id: T) => void;
}

/** The row of tabs alone; the caller draws the content. */
export function Tabs<T extends string>({ label, tabs, value, onChange }: TabsProps<T>) {
  const current = Math.max(
    tabs.findIndex(({ id }) => id === value),
    0,
  );
  const move = (event: KeyboardEvent) => {
    const to = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = event.currentTarget.querySelectorAll('button')[(to + tabs.length) % tabs.length];
    next?.focus();
    next?.click();
  };
  return (
    <div role="tablist" aria-label={label} className="tabs" onKeyDown={move}>
      {tabs.map(({ id, title, badge }, index) => (
        <button
          key={id}
          type="button"
          role="tab"
          className="tab"
          aria-selected={id === value}
          tabIndex={index === current ? 0 : -1}
          onClick={() => onChange(id)}
        >
          {title}
          {badge}
        </button>
      ))}
    </div>
  );
}
