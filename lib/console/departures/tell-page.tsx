import type { JSX } from 'preact';
import { toMajor } from '../../common/currency.ts';
import { InputError } from '../../common/input-error.ts';
import type { Affected } from '../../sales/departures/cancel.ts';
import { textCell } from '../../text/csv-writer.ts';
import { call, path } from '../api.ts';
import { downloadCsv } from '../download.ts';
import { links } from '../navigation.ts';
import { formatMoney, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { type Line, nameOf, stopName, tripName } from '../routes/route.ts';
import { formatInstant } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Heading } from '../ui/heading.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { fetchDeparture, type OnLine } from './departure.ts';
import { whoIs } from './passengers.ts';

type Cancelled = Record<'moved' | 'cancelled', Affected[]>;
type Outcome = OnLine & Cancelled & { readonly movedTo?: string; boardsAt(moved: Affected): string | undefined };

/** Repeating a cancellation gives its lists again, and finishes one that was cut off. */
async function fetchOutcome(id: string): Promise<Outcome> {
  const { departure, line } = await fetchDeparture(id);
  if (!departure.cancelled) throw new InputError('This departure is not cancelled.');
  const moveTo = departure.movedTo;
  const [lists, other] = await Promise.all([
    call<Cancelled>('POST', path`/departures/${id}/cancel`),
    moveTo === undefined ? undefined : fetchDeparture(moveTo),
  ]);
  const movedTo = other && `${formatInstant(other.departure.departsAt, other.line.timeZone)}, ${nameOf(other.line)}`;
  function boardsAt({ from }: Affected): string | undefined {
    const stop = other?.departure.stops?.find((stop) => stop.id === from);
    return other && stop && formatInstant(stop.leavesAt, other.line.timeZone);
  }
  return { departure, line, ...lists, movedTo, boardsAt };
}

function csvOf({ line, moved, cancelled, movedTo, boardsAt }: Outcome): string {
  const row = (outcome: string, time?: Outcome['boardsAt']) => (one: Affected) => [
    ...[one.name, one.contact, one.code, one.reference, stopName(line, one.from), stopName(line, one.to), outcome].map(
      (text) => textCell(text),
    ),
    one.seats,
    one.refund && toMajor(one.refund.amount, one.refund.scale),
    one.refund?.currency,
    textCell(time?.(one)),
  ];
  const rows = [...moved.map(row(`Moved to ${movedTo}`, boardsAt)), ...cancelled.map(row('Cancelled'))];
  return ['name,contact,code,reference,from,to,outcome,seats,refund,currency,boards', ...rows, ''].join('\r\n');
}

function People({
  title,
  people,
  line,
  boardsAt,
}: {
  title: string;
  people: readonly Affected[];
  line: Line;
  boardsAt?: Outcome['boardsAt'];
}): JSX.Element | null {
  if (people.length === 0) return null;
  return (
    <Card title={title} tools={<span class="note">{plural(people.length, 'booking')}</span>}>
      <Table
        label={title}
        rows={people}
        rowKey={({ booking }) => booking}
        columns={[
          { title: 'Name', cell: whoIs },
          { title: 'Contact', kind: 'wide', cell: ({ contact }) => contact || '–' },
          { title: 'Order', cell: ({ order, code }) => (order ? <a href={links.order(order)}>{code}</a> : '–') },
          { title: 'Trip', cell: (one) => tripName(line, one) },
          boardsAt !== undefined && { title: 'Now boards', kind: 'wide', cell: (one) => boardsAt(one) ?? '–' },
          { title: 'Seats', kind: 'number', cell: ({ seats }) => seats },
          people.some(({ refund }) => refund) && {
            title: 'Refund',
            kind: 'number',
            cell: ({ refund }) => refund && formatMoney(refund),
          },
        ]}
      />
    </Card>
  );
}

export function TellPage({ id }: { id: string }): JSX.Element {
  const resource = useResource(id, () => fetchOutcome(id), { once: true });
  const { value } = resource;
  return (
    <>
      <Heading
        title="Whom to tell"
        back={['The departure', links.departure(id)]}
        detail={
          value && `Cancelled: ${formatInstant(value.departure.departsAt, value.line.timeZone)}, ${nameOf(value.line)}`
        }
      >
        {value && (
          <>
            <button type="button" onClick={() => downloadCsv(`whom-to-tell-${id}.csv`, csvOf(value))}>
              Download CSV
            </button>
            <button type="button" class="primary" onClick={() => print()}>
              Print
            </button>
          </>
        )}
      </Heading>
      <Loaded resource={resource} what="the passengers">
        {({ moved, cancelled, movedTo, boardsAt, line }) => (
          <>
            <People title="Cancelled, with a full refund" people={cancelled} line={line} />
            <People title={`Moved to ${movedTo}`} people={moved} line={line} boardsAt={boardsAt} />
            {moved.length + cancelled.length === 0 && <Empty title="Nobody was booked" />}
          </>
        )}
      </Loaded>
    </>
  );
}
