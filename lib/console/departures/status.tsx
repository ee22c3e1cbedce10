import type { JSX } from 'preact';
import { formatHours } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import type { Summary } from './departure.ts';

const SALES = {
  open: ['On sale', 'good'],
  closed: ['Closed', 'danger'],
  cancelled: ['Cancelled', 'danger'],
  'under-way': ['Under way', 'info'],
  departed: ['Departed', 'plain'],
} as const;

const FLAGS = {
  conflict: ['Differs from timetable', 'danger'],
  'solve-failed': ['Fares not updated', 'danger'],
  'nearly-full': ['Nearly full', 'warning'],
  ahead: ['▲ Far ahead', 'info'],
  behind: ['▼ Far behind', 'warning'],
  usual: ['Selling as usual', 'plain'],
  'too-new': ['Too new to judge', 'plain'],
} as const;

interface Props {
  readonly summary: Summary;
}

export const SalesBadge = ({ summary }: Props): JSX.Element => <Badge look={SALES[summary.status]} />;

export function PaceBadge({ summary: { pace } }: Props): JSX.Element {
  return pace ? <Badge look={FLAGS[pace]} /> : <Badge look={['Not judged', 'plain']} />;
}

/** All that a list says of a departure's state. */
export function Flags({ summary }: Props): JSX.Element {
  const { status, pace, attention, fullest, capacity } = summary;
  const flags = attention.length === 0 && pace ? [pace] : attention;
  return (
    <span class="flags">
      {(status !== 'open' || flags.length === 0) && <SalesBadge summary={summary} />}
      {flags.map((flag) => (
        <Badge
          key={flag}
          look={flag === 'nearly-full' && fullest.seats >= capacity ? ['Full', 'warning'] : FLAGS[flag]}
        />
      ))}
    </span>
  );
}

export function timeLeft(instant: string): string {
  const hours = (Date.parse(instant) - Date.now()) / 3_600_000;
  return hours > 0 ? `in ${formatHours(hours)}` : `${formatHours(-hours)} ago`;
}

export function LoadMeter({ seats, capacity }: { seats: number; capacity: number }): JSX.Element {
  return (
    <span class="meter">
      <svg height="14" aria-hidden="true">
        <rect class="chart-track" y="3" width="100%" height="8" rx="4" />
        <rect y="3" width={`${(100 * seats) / capacity}%`} height="8" rx="4" />
      </svg>
      {seats} of {capacity}
    </span>
  );
}
