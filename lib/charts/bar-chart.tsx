import type { JSX } from 'preact';

export interface Bar {
  readonly name: string;
  readonly value: number;
  /** The value as it is written beside the bar. */
  readonly text: string;
  /** Which of the colours 0 to 5. Default 0. */
  readonly tone?: number;
}

export interface BarChartProps {
  readonly label: string;
  readonly bars: readonly Bar[];
  /** The value of a full bar. Default: the largest. */
  readonly max?: number;
}

/** Bars that lie on their side, so that long names have room. A value below 0 extends to the left. */
export function BarChart({ label, bars, max = 0 }: BarChartProps): JSX.Element {
  const values = bars.map((bar) => bar.value);
  const low = Math.min(0, ...values);
  const width = Math.max(0, max, ...values) - low || 1;
  const percent = (length: number): string => `${((100 * length) / width).toFixed(2)}%`;
  return (
    <ul class="chart-bars" aria-label={label}>
      {bars.map(({ name, value, text, tone = 0 }, i) => (
        <li key={i}>
          <span>{name}</span>
          <svg class={`chart-tone-${tone}`} width="100%" height="14" aria-hidden="true">
            <rect class="chart-track" width="100%" height="14" rx="3" />
            <rect x={percent(Math.min(0, value) - low)} width={percent(Math.abs(value))} height="14" rx="3" />
          </svg>
          <span class="chart-value">{text}</span>
        </li>
      ))}
    </ul>
  );
}
