import type { JSX } from 'preact';
import type { Axis } from '../../charts/axis.ts';
import { LineChart } from '../../charts/line-chart.tsx';
import { percent } from '../../text/quantities.ts';
import type { Ladder } from '../tables/fare-table.ts';
import { FoldedTable, Section, type SectionProps, strategySeries, tripName } from './parts.tsx';
import { leadTimeTitle, money } from './wording.ts';

/** A longer booking period is counted in days. */
const MOST_HOURS = 72;

function TunedFares({ simulation: { plan, tables } }: SectionProps): JSX.Element {
  const steps = (ladder: Ladder, relation: number): string => {
    const fares = new Set(ladder.map((step) => step[relation]));
    return [...fares].map((fare) => (fare === undefined ? 'closed' : money(fare, plan))).join(' · ');
  };
  const windows = tables.buckets.windows.toReversed();
  const titles = windows.map(({ untilHours }, i) =>
    leadTimeTitle({ fromHours: windows[i - 1]?.untilHours ?? plan.demand.horizonHours, toHours: untilHours }),
  );
  return (
    <FoldedTable
      title="The fixed fares and bucket steps that were compared"
      head={['Trip', 'Fixed', ...titles.map((title) => `Buckets, ${title} before`)]}
      rows={plan.relations.map((relation) => [
        tripName(plan, relation),
        ...[...tables.fixed.windows, ...windows].map(({ fares }) => steps(fares, relation.index)),
      ])}
    />
  );
}

export function Prices({ simulation }: SectionProps): JSX.Element {
  const { plan, truth, prices } = simulation;
  const trip = tripName(plan, prices.relation);
  const [unit, hoursPerUnit] = truth.demand.horizonHours > MOST_HOURS ? ['Days', 24] : ['Hours', 1];
  const x: Axis = { title: `${unit} before departure`, reversed: true, min: 0 };
  const priceLines = strategySeries(prices.moments, (moments, name) => {
    const offers = moments.flatMap(({ hoursBefore, price }) =>
      price ? [{ at: hoursBefore / hoursPerUnit, ...price }] : [],
    );
    return {
      points: offers.map(({ at, mean }) => [at, mean]),
      band: name === 'dynamic' ? offers.map(({ at, low, high }) => [at, low, high]) : undefined,
    };
  });
  const saleLines = strategySeries(prices.moments, (moments) => ({
    points: moments.map(({ hoursBefore, onSale }) => [hoursBefore / hoursPerUnit, onSale]),
  }));
  const note = `One seat for ${trip}, the main trip over the fullest leg. Lines are means over the departures that still offer it; the shade holds the middle 80% of dynamic prices.`;
  return (
    <Section title="Prices over the booking period" note={note}>
      <div class="pair">
        <LineChart
          label={`The price of ${trip} by time before departure`}
          series={priceLines}
          x={x}
          y={{ title: `Price, ${plan.route.currency}` }}
        />
        <LineChart
          label={`The share of departures that still offer ${trip}, by time before departure`}
          series={saleLines}
          x={x}
          y={{ title: 'Departures that still offer it', format: percent, min: 0, max: 1 }}
        />
      </div>
      <TunedFares simulation={simulation} />
    </Section>
  );
}
