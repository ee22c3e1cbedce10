import type { JSX } from 'preact';

interface TabsProps {
  readonly label: string;
  readonly tabs: readonly (readonly [label: string, link: string])[];
  /** The link of the one that is shown. */
  readonly current: string;
}

export function Tabs({ label, tabs, current }: TabsProps): JSX.Element {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(([text, link]) => (
        <a key={link} href={link} aria-current={link === current ? 'page' : undefined}>
          {text}
        </a>
      ))}
    </nav>
  );
}
