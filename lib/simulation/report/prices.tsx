import type { JSX } from 'preact';
import type { Axis } from '../../charts/axis.ts';
import { LineChart } from '../../charts/line-chart.tsx';
import { percent } from '../../text/quantities.ts';
import type { FareTable } from '../fare-table.ts';
import { FoldedTable, Section, type SectionProps, strategySeries, tripName } from './parts.tsx';
import { money } from './wording.ts';

/** A longer booking period is counted in days. */
const MOST_HOURS = 72;

function TunedFares({ simulation: { plan, tables } }: SectionProps): JSX.Element {
  const faresOf = ({ fares }: FareTable, relation: number): string[] =>
    fares.map((step) => {
      const fare = step[relation];
      return fare ? money(fare.price, plan) : 'closed';
    });
  return (
    <FoldedTable
      title="The fixed fares and bucket steps that were compared"
      head={['Trip', 'Fixed', ...tables.buckets.fares.map((_, step) => `Step ${step + 1}`)]}
      rows={plan.relations.map((relation) => [
        tripName(plan, relation),
        ...faresOf(tables.fixed, relation.index),
        ...faresOf(tables.buckets, relation.index),
      ])}
    />
  );
}

export function Prices({ simulation }: SectionProps): JSX.Element {
  const { plan, truth, prices } = simulation;
  const trip = tripName(plan, prices.relation);
  const [unit, hoursPerUnit] = truth.demand.horizonHours > MOST_HOURS ? ['Days', 24] : ['Hours', 1];
  const x: Axis = { title: `${unit} before departure`, reversed: true, min: 0 };
  const priceLines = strategySeries((name) => {
    const offers = prices.moments[name].flatMap(({ hoursBefore, price }) =>
      price ? [{ at: hoursBefore / hoursPerUnit, ...price }] : [],
    );
    return {
      points: offers.map(({ at, mean }) => [at, mean]),
      band: name === 'dynamic' ? offers.map(({ at, low, high }) => [at, low, high]) : undefined,
    };
  });
  const saleLines = strategySeries((name) => ({
    points: prices.moments[name].map(({ hoursBefore, onSale }) => [hoursBefore / hoursPerUnit, onSale]),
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
