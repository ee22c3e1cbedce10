import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Booking } from '../../sales/bookings/booking.ts';
import { SALES_LIMITS } from '../../sales/limits.ts';
import { call, path } from '../api.ts';
import type { DepartureProps } from '../departures/departure.ts';
import { fetchPassengers, type Passenger } from '../departures/passengers.ts';
import { links } from '../navigation.ts';
import { formatMoney, plural } from '../numbers.ts';
import { isLive, STATUSES } from '../orders/order.ts';
import { usePages, useResource } from '../resource.ts';
import { type Line, tripName } from '../routes/route.ts';
import { may } from '../session.ts';
import { formatInstant, formatTime } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Field, Form, useForm } from '../ui/form.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';

function CancelDialog({ booking, line, onClose }: { booking: Booking; line: Line; onClose(): void }): JSX.Element {
  async function cancel(): Promise<string> {
    const { refund } = await call<Booking>('POST', path`/bookings/${booking.id}/cancel`);
    return `Booking cancelled.${refund ? ` Pay back ${formatMoney(refund)}.` : ''}`;
  }
  return (
    <Dialog title="Cancel this booking?" submitLabel="Cancel booking" danger action={cancel} onClose={onClose}>
      <p>
        <strong>
          {tripName(line, booking)}, {plural(booking.seats, 'seat')}, {formatMoney(booking.total)}
        </strong>
        {booking.reference && ` (${booking.reference})`}
      </p>
      <p>
        Its seats go back on sale at once. This can't be undone, and Fareline moves no money: it says what your refund
        rules owe.
      </p>
    </Dialog>
  );
}

const columnsFor = ({ line, onChanged }: DepartureProps, passengers: readonly Passenger[]): Column<Booking>[] => [
  { title: 'Trip', cell: (booking) => tripName(line, booking) },
  {
    title: 'Customer',
    cell: ({ id, reference }) => {
      const party = passengers.find(({ booking }) => booking === id);
      return [party?.name, reference || party?.code].filter(Boolean).join(' · ') || '–';
    },
  },
  { title: 'Booked at', cell: ({ createdAt }) => formatInstant(createdAt, line.timeZone) },
  {
    title: 'Status',
    cell: ({ status, holdUntil }) => (
      <span>
        <Badge look={STATUSES[status]} />
        {status === 'held' && holdUntil && <span class="note">until {formatTime(holdUntil, line.timeZone)}</span>}
      </span>
    ),
  },
  { title: 'Seats', kind: 'number', cell: ({ seats }) => seats },
  { title: 'Total', kind: 'number', cell: ({ total }) => formatMoney(total) },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (booking) =>
      booking.order ? (
        <a
          href={links.order(booking.order)}
          aria-label={`Open the order of ${booking.reference || tripName(line, booking)}`}
        >
          Open order
        </a>
      ) : (
        isLive(booking) && (
          <Opener
            label="Cancel"
            name={`Cancel ${booking.reference || tripName(line, booking)}`}
            look="small"
            needs="sell"
            onClosed={onChanged}
          >
            {(onClose) => <CancelDialog booking={booking} line={line} onClose={onClose} />}
          </Opener>
        )
      ),
  },
];

export function Bookings(props: DepartureProps): JSX.Element {
  const { departure, version } = props;
  const [reference, setReference] = useState('');
  const search = useForm(async (fields) => setReference(fields.text('reference')));
  const bookings = usePages<Booking>(
    reference,
    (cursor) =>
      call('GET', path`/departures/${departure.id}/bookings`, {
        query: { reference, cursor, limit: 20, order: 'newest' },
      }),
    { version },
  );
  // A booking has no name: its order has, and the list of passengers gives those of all who still travel.
  const ordered = bookings.value?.items.flatMap(({ id, order }) => (order ? id : [])).join();
  const passengers = useResource(
    departure.id,
    async () => (ordered && may('listPassengers') ? fetchPassengers(departure.id) : []),
    { version: ordered, once: true },
  );
  const columns = columnsFor(props, passengers.value ?? []);
  const finder = (
    <Form form={search}>
      <div class="finder">
        <Field
          name="reference"
          label="Find by reference"
          maxLength={SALES_LIMITS.textLength}
          onInput={(event) => event.currentTarget.value === '' && setReference('')}
        />
        <button type="submit">Find</button>
      </div>
    </Form>
  );
  return (
    <Card title="Bookings" tools={finder}>
      <Loaded resource={bookings} what="bookings">
        {({ items }) => {
          if (items.length > 0) {
            return <Table label="Bookings" rows={items} rowKey={({ id }) => id} columns={columns} />;
          }
          if (reference) return <Empty title="No booking has this reference">It must match exactly.</Empty>;
          return (
            <Empty title="No bookings yet">Those from your booking site appear here, with any that you make.</Empty>
          );
        }}
      </Loaded>
      <Pager paging={bookings.paging} what="bookings" />
    </Card>
  );
}
