// What a departure should do, with no storage, retries or pruning: one request at a time on a list of bookings.

export const SEATS = 4;
export const LEGS = 2;

export const emptyModel = () => ({ seats: SEATS, closed: false, bookings: {} });

const statusAt = ({ status, holdUntil }, now) => (status === 'held' && holdUntil <= now ? 'expired' : status);

function loadsAt({ bookings }, now) {
  const loads = new Array(LEGS).fill(0);
  for (const booking of Object.values(bookings)) {
    if (!['held', 'confirmed'].includes(statusAt(booking, now))) continue;
    for (let leg = booking.firstLeg; leg < booking.endLeg; leg++) loads[leg] += booking.seats;
  }
  return loads;
}

export function hasRoom(model, { firstLeg, endLeg, seats }, now) {
  return Math.max(...loadsAt(model, now).slice(firstLeg, endLeg)) + seats <= model.seats;
}

/** What the API should show. */
export function viewOf(model, now) {
  const bookings = Object.entries(model.bookings).map(([name, b]) => `${name} ${b.total} ${statusAt(b, now)}`);
  return { seats: model.seats, closed: model.closed, loads: loadsAt(model, now), bookings: bookings.sort() };
}

const withBooking = (model, name, booking) => ({ ...model, bookings: { ...model.bookings, [name]: booking } });

function move(model, name, moves, judgedAt) {
  const booking = model.bookings[name];
  const current = statusAt(booking, judgedAt);
  const status = moves[current] ?? current;
  return [withBooking(model, name, { ...booking, status }), status];
}

function book(model, { sale }, now, judgedAt) {
  if (model.bookings[sale.name]) {
    const [next, status] = move(model, sale.name, {}, judgedAt);
    return [next, `200 ${status}`];
  }
  if (sale.quote && sale.expiresAt <= judgedAt) return [model, '410 quote-expired'];
  if (sale.quote && model.closed) return [model, '409 closed'];
  if (!hasRoom(model, sale, now)) return [model, '409 sold-out'];
  const hold = sale.holdSeconds && { status: 'held', holdUntil: judgedAt + sale.holdSeconds * 1000 };
  const booking = { ...sale, status: 'confirmed', ...hold };
  return [withBooking(model, sale.name, booking), `201 ${booking.status}`];
}

const RULES = {
  book,
  read(model, { sale }, _, judgedAt) {
    const [next, status] = move(model, sale.name, {}, judgedAt);
    return [next, `200 ${status}`];
  },
  cancel(model, { sale }, _, judgedAt) {
    const [next, status] = move(model, sale.name, { held: 'cancelled', confirmed: 'cancelled' }, judgedAt);
    return [next, `200 ${status}`];
  },
  confirm(model, { sale }, _, judgedAt) {
    const [next, status] = move(model, sale.name, { held: 'confirmed' }, judgedAt);
    return [
      next,
      { confirmed: '200 confirmed', expired: '409 hold-expired', cancelled: '409 booking-cancelled' }[status],
    ];
  },
  edit(model, { changes }, now) {
    const next = { ...model, ...changes };
    return Math.max(...loadsAt(model, now)) > next.seats ? [model, '409 seats-in-use'] : [next, '200'];
  },
};

/** The model after a request, and its answer. A write that was delayed had its times judged at `judgedAt`. */
export const apply = (model, request, now, judgedAt = now) => RULES[request.kind](model, request, now, judgedAt);
