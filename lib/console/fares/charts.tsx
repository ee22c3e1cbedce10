import type { ComponentChildren, JSX } from 'preact';
import { type Axis, roundTicks } from '../../charts/axis.ts';
import { LineChart } from '../../charts/line-chart.tsx';
import { toMajor } from '../../common/currency.ts';
import type { Explanation } from '../../office/explanation.ts';
import { percent } from '../../text/quantities.ts';
import { formatMoney, formatPrice, plural } from '../numbers.ts';
import { formatHours } from '../time.ts';

interface ChartProps {
  readonly reasoning: Explanation;
  readonly currency: string;
}

type Point = readonly [x: number, y: number];

// The title names the currency, since a code such as KWD before each label would not fit.
const fareAxis = (currency: string): Axis => ({
  title: `Fare, ${currency}`,
  format: (price) =>
    price.toLocaleString('en', { notation: price < 1e5 ? 'standard' : 'compact', maximumFractionDigits: 4 }),
});

function Chart({
  title,
  caption,
  children,
}: {
  title: string;
  caption: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <figure>
      <h3>{title}</h3>
      {children}
      <figcaption class="note">{caption}</figcaption>
    </figure>
  );
}

function Acceptance({ reasoning: { acceptance, offer }, currency }: ChartProps): JSX.Element {
  const top = acceptance[acceptance.length - 1].price;
  const curve = acceptance.map(({ price, probability }): Point => [price, probability]);
  const chosen = offer.available && {
    x: toMajor(offer.price.amount, offer.price.scale),
    y: offer.probability,
    label: percent(offer.probability),
  };
  const point = offer.available ? `${percent(offer.probability)} accept ${formatMoney(offer.price)}. ` : '';
  const caption = `${point}Nobody pays more than ${formatPrice(top, currency)}.`;
  return (
    <Chart title="Who accepts which fare" caption={caption}>
      <LineChart
        label={`The share of customers who accept each fare. ${caption}`}
        series={[{ name: 'Acceptance', points: [[0, curve[0][1]], ...curve, [top, 0]] }]}
        x={fareAxis(currency)}
        y={{ title: 'Customers who buy', ticks: [0, 0.5, 1], format: percent }}
        markers={chosen ? [chosen] : []}
      />
    </Chart>
  );
}

function Trend({
  title,
  caption,
  points,
  x,
  currency,
}: {
  title: string;
  caption: string;
  points: Point[];
  x: Axis;
  currency: string;
}): JSX.Element {
  return (
    <Chart title={title} caption={caption}>
      {points.length > 1 && (
        <LineChart
          label={`${title}. ${caption}`}
          series={[{ name: 'Fare', points, tone: 2 }]}
          x={x}
          y={{ ...fareAxis(currency), min: 0 }}
        />
      )}
    </Chart>
  );
}

function OverTime({ reasoning: { overTime, hoursBefore }, currency }: ChartProps): JSX.Element {
  const [unit, hours] = hoursBefore > 72 ? ['Days', 24] : ['Hours', 1];
  const points = overTime.flatMap(({ hoursBefore, price }): Point[] =>
    price === undefined ? [] : [[hoursBefore / hours, price]],
  );
  const last = overTime.findLast(({ price }) => price !== undefined);
  let caption = 'No fare would be offered at any time.';
  if (hoursBefore === 0) caption = 'The vehicle has left its first stop, so time no longer moves the fare.';
  else if (last?.price !== undefined) {
    const when =
      last.hoursBefore === 0 ? 'at departure' : `${formatHours(last.hoursBefore)} before departure, then no offer`;
    caption = `${formatPrice(last.price, currency)} ${when}.`;
  }
  const x = { title: `${unit} before departure`, reversed: true, min: 0, max: hoursBefore / hours };
  return <Trend title="If nothing more sells" caption={caption} points={points} x={x} currency={currency} />;
}

function WithSales({ reasoning: { withSales }, currency }: ChartProps): JSX.Element {
  const points = withSales.flatMap(({ seatsSold, price }): Point[] =>
    price === undefined ? [] : [[seatsSold, price]],
  );
  const [seats, price] = points.at(-1) ?? [];
  const ending = withSales.at(-1)?.price === undefined ? ', then no offer' : '';
  let caption = withSales.length === 1 ? 'This is the last seat.' : 'No fare would be offered after any more sales.';
  if (price !== undefined && seats)
    caption = `${formatPrice(price, currency)} after ${plural(seats, 'more seat')}${ending}.`;
  const x = { title: 'More seats sold', ticks: roundTicks(0, seats ?? 0).filter(Number.isInteger) };
  return <Trend title="If this trip sells now" caption={caption} points={points} x={x} currency={currency} />;
}

export function FareCharts(props: ChartProps): JSX.Element {
  return (
    <div class="fare-charts">
      <Acceptance {...props} />
      {props.reasoning.seatsLeft > 0 && (
        <>
          <OverTime {...props} />
          <WithSales {...props} />
        </>
      )}
    </div>
  );
}
