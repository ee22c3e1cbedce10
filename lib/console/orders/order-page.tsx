import type { JSX } from 'preact';
import type { ShownOrder } from '../../sales/orders/view.ts';
import { call, path } from '../api.ts';
import { links } from '../navigation.ts';
import { formatMoney, formatSum, plural } from '../numbers.ts';
import { typeName } from '../office/settings.ts';
import { useResource } from '../resource.ts';
import { nameOf, tripName } from '../routes/route.ts';
import { formatInstant, formatTime } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import { Card, Figure } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { ExchangeDialog } from './exchange-dialog.tsx';
import { isLive, type Order, STATUSES, type Ticket, withLines } from './order.ts';

interface OrderProps {
  readonly order: Order;
  onClose(): void;
}

function RefundDialog({ order, tickets, onClose }: OrderProps & { tickets: readonly Ticket[] }): JSX.Element {
  const ids = tickets.map(({ id }) => id);
  async function refund(): Promise<string> {
    const after = await call<ShownOrder>('POST', path`/orders/${order.id}/cancel`, { body: { tickets: ids } });
    const owed = formatSum(after.tickets.flatMap(({ id, refund }) => (ids.includes(id) && refund) || []));
    return owed ? `Cancelled. Pay back ${owed}.` : 'Cancelled. Nothing was paid, so nothing is owed.';
  }
  const owed = formatSum(tickets.flatMap(({ refundable }) => refundable ?? []));
  return (
    <Dialog
      title={`Refund ${plural(tickets.length, 'ticket')}?`}
      submitLabel="Refund"
      danger
      action={refund}
      onClose={onClose}
    >
      <ul class="plain">
        {tickets.map((ticket) => (
          <li key={ticket.id}>
            {typeName(ticket.type)}, {tripName(ticket.line, ticket)}, {formatMoney(ticket.price)}
          </li>
        ))}
      </ul>
      {owed && (
        <p class="notice">
          <span>To pay back, by your refund rules</span>
          <strong>{owed}</strong>
        </p>
      )}
      <p>The seats go back on sale at once. This can't be undone, and Fareline moves no money.</p>
    </Dialog>
  );
}

function ConfirmDialog({ order, onClose }: OrderProps): JSX.Element {
  async function confirm(): Promise<string> {
    await call('POST', path`/orders/${order.id}/confirm`);
    return 'Order confirmed.';
  }
  return (
    <Dialog title="Confirm this order?" submitLabel="Confirm" action={confirm} onClose={onClose}>
      <p>Its seats are only held so far. Confirm it once {formatMoney(order.total)} is paid.</p>
    </Dialog>
  );
}

function EraseDialog({ order, onClose }: OrderProps): JSX.Element {
  async function erase(): Promise<string> {
    await call('DELETE', path`/orders/${order.id}/contact`);
    return 'Name and contact erased.';
  }
  return (
    <Dialog title="Erase the name and contact?" submitLabel="Erase" danger action={erase} onClose={onClose}>
      <p>The tickets stay valid, under the order's code. This can't be undone.</p>
    </Dialog>
  );
}

const columnsFor = (order: Order, reload: () => void): Column<Ticket>[] => [
  {
    title: 'Trip',
    cell: (ticket) => (
      <>
        <a href={links.departure(ticket.departure)}>{tripName(ticket.line, ticket)}</a>
        <span class="note">
          {formatInstant(ticket.boardsAt, ticket.line.timeZone)} – {formatTime(ticket.arrivesAt, ticket.line.timeZone)}{' '}
          · {nameOf(ticket.line)}
        </span>
      </>
    ),
  },
  {
    title: 'Passenger',
    cell: ({ type, id }) => (
      <>
        {typeName(type)}
        <span class="note unbroken">{id}</span>
      </>
    ),
  },
  {
    title: 'Status',
    cell: ({ status, refund }) => (
      <>
        <Badge look={STATUSES[status]} />
        {refund && <span class="note">{formatMoney(refund)} back</span>}
      </>
    ),
  },
  { title: 'Price', kind: 'number', cell: ({ price }) => formatMoney(price) },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (ticket) =>
      isLive(ticket) && (
        <span class="row">
          <Opener label="Exchange" name={`Exchange ticket ${ticket.id}`} look="small" needs="sell" onClosed={reload}>
            {(onClose) => <ExchangeDialog order={order} ticket={ticket} onClose={onClose} />}
          </Opener>
          <Opener label="Refund" name={`Refund ticket ${ticket.id}`} look="small" needs="sell" onClosed={reload}>
            {(onClose) => <RefundDialog order={order} tickets={[ticket]} onClose={onClose} />}
          </Opener>
        </span>
      ),
  },
];

function Details({ order, reload }: { order: Order; reload(): void }): JSX.Element {
  const { name, contact, reference, total, refunded, tickets } = order;
  const live = tickets.filter(isLive);
  const tools = (
    <div class="row">
      {(name || contact) && (
        <Opener label="Erase name and contact" look="small" needs="sell" onClosed={reload}>
          {(onClose) => <EraseDialog order={order} onClose={onClose} />}
        </Opener>
      )}
      {live.length > 1 && (
        <Opener label="Refund all" look="small" needs="sell" onClosed={reload}>
          {(onClose) => <RefundDialog order={order} tickets={live} onClose={onClose} />}
        </Opener>
      )}
    </div>
  );
  return (
    <>
      <dl class="figures tiles worded">
        <Figure name="Customer" note={contact}>
          {name || 'No name'}
        </Figure>
        <Figure name="Reference">{reference || '–'}</Figure>
        <Figure name="Total" note="Exchanged tickets left out">
          {formatMoney(total)}
        </Figure>
        <Figure name="Refunded">{formatMoney(refunded)}</Figure>
      </dl>
      <Card title="Tickets" tools={tools}>
        <Table label="Tickets" rows={tickets} rowKey={({ id }) => id} columns={columnsFor(order, reload)} />
      </Card>
    </>
  );
}

export function OrderPage({ id }: { id: string }): JSX.Element {
  const resource = useResource(id, async () => withLines(await call('GET', path`/orders/${id}`)));
  const { value: order, reload } = resource;
  const when = (instant: string): string => formatInstant(instant, order?.tickets[0].line.timeZone ?? 'UTC');
  const hold = order?.status === 'held' && order.holdUntil ? ` · held until ${when(order.holdUntil)}` : '';
  return (
    <>
      <Heading
        title={order ? `Order ${order.code}` : 'Order'}
        back={['Find an order', links.orders()]}
        badges={order && <Badge look={STATUSES[order.status]} />}
        detail={order && `Made on ${when(order.createdAt)}${hold}`}
      >
        {order?.status === 'held' && (
          <Opener label="Confirm" look="primary" needs="sell" onClosed={reload}>
            {(onClose) => <ConfirmDialog order={order} onClose={onClose} />}
          </Opener>
        )}
        <button type="button" onClick={() => print()}>
          Print
        </button>
      </Heading>
      <Loaded resource={resource} what="the order">
        {(loaded) => <Details order={loaded} reload={reload} />}
      </Loaded>
    </>
  );
}
