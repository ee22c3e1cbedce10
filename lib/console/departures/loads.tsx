import type { JSX } from 'preact';
import { BarChart } from '../../charts/bar-chart.tsx';
import { journeyName } from '../routes/route.ts';
import { Card } from '../ui/card.tsx';
import type { DepartureProps } from './departure.ts';

const FULL_TONE = 1;

export function Loads({ departure: { loads, capacity }, route }: DepartureProps): JSX.Element {
  // A past departure keeps its legs when its route gets other stops.
  const named = route.stops.length === loads.length + 1;
  const bars = loads.map((load, leg) => ({
    name: named ? journeyName(route, { from: route.stops[leg].id, to: route.stops[leg + 1].id }) : `Leg ${leg + 1}`,
    value: load,
    text: `${load} of ${capacity}`,
    tone: load >= capacity ? FULL_TONE : 0,
  }));
  return (
    <Card title="Load by leg">
      <div class={bars.length > 3 ? 'loads many' : 'loads'}>
        <BarChart label="Seats booked or held on each leg" bars={bars} max={capacity} />
      </div>
    </Card>
  );
}
