import type { JSX } from 'preact';
import { BarChart } from '../../charts/bar-chart.tsx';
import { tripName } from '../routes/route.ts';
import { Card } from '../ui/card.tsx';
import type { DepartureProps } from './departure.ts';

const FULL_TONE = 1;

export function Loads({ departure: { loads, capacity }, line }: DepartureProps): JSX.Element {
  // A past departure keeps its legs when its route gets other stops.
  const named = line.stops.length === loads.length + 1;
  const bars = loads.map((load, leg) => ({
    name: named ? tripName(line, { from: line.stops[leg].id, to: line.stops[leg + 1].id }) : `Leg ${leg + 1}`,
    value: load,
    text: `${load} of ${capacity}`,
    tone: load >= capacity ? FULL_TONE : 0,
  }));
  return (
    <Card title="Seats sold on each leg">
      <div class={bars.length > 3 ? 'loads many' : 'loads'}>
        <BarChart label="Seats booked or held on each leg" bars={bars} max={capacity} />
      </div>
    </Card>
  );
}
