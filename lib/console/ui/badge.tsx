import type { JSX } from 'preact';

export type Tone = 'good' | 'info' | 'warning' | 'danger' | 'plain';

export function Badge({ look: [text, tone] }: { look: readonly [text: string, tone: Tone] }): JSX.Element {
  return <span class={`badge ${tone}`}>{text}</span>;
}
