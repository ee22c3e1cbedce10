import type { JSX } from 'preact';
import { percent } from '../../text/quantities.ts';
import { formatHours } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import type { Departure } from './departure.ts';

const SALES = {
  open: ['On sale', 'good'],
  closed: ['Closed', 'danger'],
  'under-way': ['Under way', 'info'],
  departed: ['Departed', 'plain'],
} as const;

const PACES = {
  ahead: ['▲ Far ahead', 'info'],
  behind: ['▼ Far behind', 'warning'],
  usual: ['Usual range', 'plain'],
} as const;

export const SalesBadge = ({ departure }: { departure: Departure }): JSX.Element => (
  <Badge look={SALES[departure.status]} />
);

export function PaceBadge({ departure: { pace } }: { departure: Departure }): JSX.Element {
  return pace ? <Badge look={PACES[pace]} /> : <span class="muted">Not judged</span>;
}

export const timeLeft = ({ hoursBefore }: Departure): string =>
  hoursBefore > 0 ? `in ${formatHours(hoursBefore)}` : `${formatHours(-hoursBefore)} ago`;

/** The load as a bar, with a mark where it is expected to be by now. */
export function LoadMeter({ departure: { loadFactor, expectedLoadFactor } }: { departure: Departure }): JSX.Element {
  const mark = `${100 * (expectedLoadFactor ?? 0)}%`;
  return (
    <span class="meter">
      <svg height="14" aria-hidden="true">
        <rect class="chart-track" y="3" width="100%" height="8" rx="4" />
        <rect y="3" width={`${100 * loadFactor}%`} height="8" rx="4" />
        {expectedLoadFactor !== undefined && <line x1={mark} x2={mark} y2="14" />}
      </svg>
      {percent(loadFactor)}
    </span>
  );
}
