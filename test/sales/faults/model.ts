// What the clients know: what they were quoted, what they asked for, and what they were told. It has no protocol.
import assert from 'node:assert/strict';
import { REFUND_SHARE } from './world.ts';

const isLive = ({ status }) => status === 'held' || status === 'confirmed';
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** An order's tickets, or a booking that stands alone as if it were one. */
export function ticketsOf(sale) {
  if (sale.tickets) return sale.tickets.map((ticket) => ({ ...ticket, seats: 1, order: sale.id }));
  return [{ ...sale, booking: sale.id }];
}

export function clientModel() {
  /** By the id that its booking would have. */
  const quotes = new Map();
  /** Each ticket's furthest status in any answer. */
  const told = new Map();
  /** `cancel ID` and `exchange ID`, of a ticket, a booking, an order or a departure. */
  const asked = new Set();
  const bundles = [];
  const exchanges = [];

  const wasAsked = (verb, { id, booking, order, departure }) =>
    [id, booking, order, departure].some((each) => asked.has(`${verb} ${each}`));
  const rank = ({ status }) => ({ held: 0, confirmed: 1 })[status] ?? 2;

  function checkTicket(ticket) {
    const { id, status, refund, seats, booking, price } = ticket;
    const quote = quotes.get(booking);
    assert.deepEqual(
      [ticket.from, ticket.to, price.amount],
      [quote.from, quote.to, quote.priceMinor],
      `${id} is as quoted`,
    );
    assert.ok(ticket.departure === quote.departure || asked.has(`cancel ${quote.departure}`), `${id} moved unasked`);
    assert.ok(status !== 'cancelled' || wasAsked('cancel', ticket), `${id} was cancelled unasked`);
    assert.ok(status !== 'exchanged' || wasAsked('exchange', ticket), `${id} was exchanged unasked`);
    const owed = [
      seats * Math.round(REFUND_SHARE * price.amount),
      asked.has(`cancel ${ticket.departure}`) && seats * price.amount,
    ];
    assert.ok(!refund || owed.includes(refund.amount), `${id} has a refund of ${refund?.amount}`);
  }

  /** Of two sightings, in either order, one must be able to follow the other. */
  function checkFollows(earlier, later) {
    const story = `${later.id} was ${earlier.status} and is ${later.status}`;
    assert.ok(rank(later) >= rank(earlier), story);
    if (rank(earlier) === 2) assert.deepEqual([later.status, later.refund], [earlier.status, earlier.refund], story);
    if (earlier.status === 'confirmed')
      assert.ok(later.status !== 'expired' && (later.status !== 'cancelled' || later.refund), story);
  }

  /** An answer may be out of date when it arrives. */
  function hear(sale, { isAnswer } = { isAnswer: true }) {
    const tickets = ticketsOf(sale);
    assert.ok(new Set(tickets.filter(isLive).map(({ status }) => status)).size <= 1, `${sale.id} is half confirmed`);
    for (const ticket of tickets) {
      checkTicket(ticket);
      const [earlier, later] = [told.get(ticket.id) ?? ticket, ticket].sort((a, b) => rank(a) - rank(b));
      checkFollows(earlier, later);
      // A hold that only looks expired may still be confirmed by a write that is on its way.
      if (isAnswer || ticket.status !== 'expired') told.set(ticket.id, later);
    }
  }

  /** `sales` are all orders and bookings as they stand, and `departures` as the API shows them. */
  function checkSales(sales, departures, { isSwept }) {
    for (const sale of sales) hear(sale, { isAnswer: false });
    const tickets = sales.flatMap(ticketsOf);
    const byId = new Map(tickets.map((ticket) => [ticket.id, ticket]));
    for (const [id, earlier] of told) {
      assert.ok(byId.has(id), `${id} was answered, and is lost`);
      checkFollows(earlier, byId.get(id));
    }

    const byBooking = new Map();
    for (const ticket of tickets) byBooking.set(ticket.booking, [...(byBooking.get(ticket.booking) ?? []), ticket]);
    for (const [booking, own] of byBooking) {
      assert.equal(
        sum(own.map(({ seats }) => seats)),
        quotes.get(booking).seats,
        `the seats of ${booking}, booked once`,
      );
    }
    for (const { order, bookings } of [...bundles, ...exchanges]) {
      const made = bookings.filter((booking) => byBooking.get(booking)?.[0].order === order);
      assert.ok(made.length === 0 || made.length === bookings.length, `${order} has only some of ${bookings}`);
    }
    const made = exchanges.filter(({ order, bookings }) => byBooking.get(bookings[0])?.[0].order === order);
    const exchanged = tickets.filter(({ status }) => status === 'exchanged').map(({ id }) => id);
    assert.deepEqual(
      exchanged.sort(),
      made.flatMap((exchange) => exchange.tickets).sort(),
      'the tickets given back for others',
    );

    for (const { id, stopIds, capacity, loads, revenue, cancelled } of departures) {
      const own = tickets.filter(({ departure }) => departure === id);
      const isOn = (leg, { from, to }) => stopIds.indexOf(from) <= leg && leg < stopIds.indexOf(to);
      const sold = loads.map((_, leg) =>
        sum(own.map((ticket) => (isLive(ticket) && isOn(leg, ticket) ? ticket.seats : 0))),
      );
      assert.ok(Math.max(...sold) <= capacity, `${id} has tickets for ${sold} on ${capacity} seats`);
      if (!isSwept) continue;
      assert.deepEqual(loads, sold, `the seats taken on ${id}`);
      assert.ok(!cancelled || sum(sold) === 0, `${id} is cancelled, and has passengers`);
      const paid = own.filter(({ status, refund }) => status === 'confirmed' || refund);
      assert.equal(
        revenue.amount,
        sum(paid.map(({ seats, price, refund }) => seats * price.amount - (refund?.amount ?? 0))),
        `the revenue of ${id}`,
      );
    }
    return tickets;
  }

  return { quotes, asked, bundles, exchanges, hear, checkSales };
}

/** There is one event for each change that was stored, and no other. `edits` are the demand factors that departures took. */
export function checkEvents(events, { tickets, departures, edits }) {
  const ofType = (...types) => events.filter(({ type }) => types.includes(type));
  const having = (status) => tickets.filter((ticket) => ticket.status === status).map(({ id }) => id);
  const named = (side) => (event) => event.change[side].tickets ?? event.subject.split('/')[1];
  const stepOf = ({ subject, change }) => `${subject} ${change.before.demandFactor} ${change.after.demandFactor}`;
  const expected = [
    [ofType('order.cancelled', 'booking.cancelled').flatMap(named('after')), having('cancelled')],
    [ofType('order.exchanged').flatMap(named('before')), having('exchanged')],
    [
      ofType('departure.cancelled').map(named('after')),
      departures.flatMap(({ id, cancelled }) => (cancelled ? id : [])),
    ],
    [ofType('departure.created', 'departure.changed').map(stepOf), edits],
  ];
  for (const [heard, happened] of expected) assert.deepEqual(heard.sort(), happened.toSorted(), 'the events');
}
