import type { JSX } from 'preact';
import { links } from '../navigation.ts';
import { formatMoney } from '../numbers.ts';
import { useSlices } from '../resource.ts';
import { fromTo, nameOf } from '../routes/route.ts';
import { may } from '../session.ts';
import { dateOf, formatDay, formatTime } from '../time.ts';
import { Pager } from '../ui/pager.tsx';
import { Table } from '../ui/table.tsx';
import type { Summary } from './departure.ts';
import { Flags, LoadMeter } from './status.tsx';

interface DepartureTableProps {
  readonly label: string;
  readonly rows: readonly Summary[];
  readonly pageSize: number;
  /** The page's. A line in another zone names its own. */
  readonly timeZone: string;
  /** The date that the table is about, which its rows then don't repeat. */
  readonly day?: string;
}

function Departs({ summary, timeZone, day }: { summary: Summary; timeZone: string; day?: string }): JSX.Element {
  const { id, route, routeName, departsAt, from, to, timeZone: own = timeZone } = summary;
  const date = dateOf(departsAt, own);
  const name = nameOf({ id: route, name: routeName });
  const ends = [from, to].map(nameOf);
  return (
    <a class="departs" href={links.departure(id)}>
      <span class={date === day ? 'when' : 'when dated'}>
        {date !== day && `${formatDay(date)}, `}
        {formatTime(departsAt, own)}
      </span>{' '}
      <span class="line">
        {name}
        {!ends.every((end) => name.includes(end)) && <span class="note">{fromTo(ends[0], ends[1])}</span>}
        {formatTime(departsAt, own) !== formatTime(departsAt, timeZone) && <span class="note">Time in {own}</span>}
      </span>
    </a>
  );
}

export function DepartureTable({ label, rows, pageSize, timeZone, day }: DepartureTableProps): JSX.Element {
  const { items, paging } = useSlices(label, rows, pageSize);
  return (
    <div class="departures">
      <Table
        label={label}
        rows={items}
        rowKey={({ id }) => id}
        columns={[
          { title: 'Departure', cell: (summary) => <Departs summary={summary} timeZone={timeZone} day={day} /> },
          {
            title: 'Fullest leg',
            cell: ({ fullest, capacity }) => <LoadMeter seats={fullest.seats} capacity={capacity} />,
          },
          { title: 'Sales', cell: (summary) => <Flags summary={summary} /> },
          may('inspect') && {
            title: 'Revenue',
            kind: 'number',
            cell: ({ revenue }) => revenue && formatMoney(revenue),
          },
        ]}
      />
      <Pager paging={paging} what={label} />
    </div>
  );
}
