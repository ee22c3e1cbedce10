// How a line is doing.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Figures, Performance } from '../../office/performance/figures.ts';
import type { EstimatedGain } from '../../office/performance/gain.ts';
import { decimal } from '../../text/quantities.ts';
import { call, path } from '../api.ts';
import { LoadMeter } from '../departures/status.tsx';
import { formatCount, formatMoney, formatPrice, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { formatDate, formatDay } from '../time.ts';
import { Card, Figure } from '../ui/card.tsx';
import { Select } from '../ui/form.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { weekdayName } from '../ui/weekdays.tsx';
import { Learning } from './learning.tsx';
import type { Line } from './route.ts';

type Row = Figures & { readonly name: string };

const PERIODS = ['4', '12', '26', '53'].map((weeks) => [weeks, `The last ${weeks} weeks`] as const);

const NO_ESTIMATE = {
  'no-usual-fares': 'This line has no usual fares to compare with.',
  'too-large': 'This line is too large to simulate here. The command fareline simulate can do it.',
};

const columnsFor = (title: string): Column<Row>[] => [
  {
    title,
    cell: ({ name, departures }) => (
      <>
        {name}
        <span class="note">{plural(departures, 'departure')}</span>
      </>
    ),
  },
  {
    title: 'Fullest leg',
    cell: ({ fullestSeats = 0, capacity }) =>
      capacity ? <LoadMeter seats={Math.round(fullestSeats)} capacity={Math.round(capacity)} /> : '–',
  },
  { title: 'Average fare', kind: 'number', cell: ({ averageFare }) => (averageFare ? formatMoney(averageFare) : '–') },
  { title: 'Revenue', kind: 'number', cell: ({ revenue }) => formatMoney(revenue) },
];

function Sales({
  performance: { total, weeks, weekdays, firstDate, cutShort },
}: {
  performance: Performance;
}): JSX.Element {
  if (total.departures === 0) return <Empty title="No departure has left in these weeks" />;
  const tables: [string, string, Row[]][] = [
    [
      'By week',
      'Week from',
      weeks
        .slice(weeks.findIndex(({ departures }) => departures > 0))
        .map((week) => ({ ...week, name: formatDay(week.week) }))
        .reverse(),
    ],
    ['By weekday', 'Day', weekdays.map((day) => ({ ...day, name: weekdayName(day.weekday) }))],
  ];
  return (
    <>
      {cutShort && (
        <p class="notice info">This line is so busy that only the days from {formatDate(firstDate)} are counted.</p>
      )}
      <dl class="figures tiles">
        <Figure name="Revenue" note={`On ${plural(total.departures, 'departure')}`}>
          {formatMoney(total.revenue)}
        </Figure>
        <Figure name="Seats sold" note="On all trips">
          {formatCount(total.seatsSold)}
        </Figure>
        <Figure name="Fullest leg" note="On an average departure">
          {Math.round(total.fullestSeats ?? 0)} of {Math.round(total.capacity ?? 0)}
        </Figure>
        <Figure name="Average fare" note="For a seat">
          {total.averageFare ? formatMoney(total.averageFare) : '–'}
        </Figure>
      </dl>
      <div class="columns results">
        {tables.map(([title, heading, rows]) => (
          <Card key={title} title={title}>
            <Table label={title} rows={rows} rowKey={({ name }) => name} columns={columnsFor(heading)} />
          </Card>
        ))}
      </div>
    </>
  );
}

function Gain({ estimate, currency }: { estimate: EstimatedGain; currency: string }): JSX.Element {
  if (!estimate.available) return <p class="muted">{NO_ESTIMATE[estimate.reason]}</p>;
  const { departures, dynamic, usual, gain } = estimate;
  const signed = (value: number): string => `${decimal(value, 1, 'exceptZero')}%`;
  return (
    <>
      <dl class="figures">
        {gain.percent && (
          <Figure name="Estimated gain" note={`Between ${signed(gain.percent.low)} and ${signed(gain.percent.high)}`}>
            {signed(gain.percent.mean)}
          </Figure>
        )}
        <Figure name="With these fares" note="Profit on a departure">
          {formatPrice(dynamic, currency)}
        </Figure>
        <Figure name="With the usual fares" note="From the same customers">
          {formatPrice(usual, currency)}
        </Figure>
      </dl>
      <p class="note">
        This is an estimate, not money counted: {plural(departures, 'departure')} were simulated with the demand that
        the line has learned or been given, and without your fare rules. The range covers the luck of the simulation,
        not a wrong picture of demand.
      </p>
    </>
  );
}

export function Results({ line }: { line: Line }): JSX.Element {
  const [weeks, setWeeks] = useState('12');
  const resource = path`/routes/${line.id}/performance`;
  const performance = useResource(weeks, () => call<Performance>('GET', resource, { query: { weeks } }), {
    once: true,
  });
  const gain = useResource(line.id, () => call<EstimatedGain>('GET', `${resource}/gain`), { once: true });
  return (
    <>
      <div class="line-filter">
        <Select label="Departures that left in" value={weeks} options={PERIODS} onChange={setWeeks} />
      </div>
      <Loaded resource={performance} what="the line's sales">
        {(value) => <Sales performance={value} />}
      </Loaded>
      <Card title="Gain over the usual fares: an estimate">
        <Loaded resource={gain} what="the estimate">
          {(estimate) => <Gain estimate={estimate} currency={line.currency} />}
        </Loaded>
      </Card>
      <Learning line={line} />
    </>
  );
}
