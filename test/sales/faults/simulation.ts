// Seeded clients who order, confirm, cancel, exchange, reroute and sweep, all at once and through faults.
import assert from 'node:assert/strict';
import { departureIdOf } from '../../../lib/aws/departure-item.ts';
import { Refusal } from '../../../lib/common/refusal.ts';
import { bookByQuote } from '../../../lib/sales/bookings/book.ts';
import { bookingOf } from '../../../lib/sales/bookings/booking.ts';
import { allEntries } from '../../../lib/sales/bookings/history.ts';
import { isUndecided } from '../../../lib/sales/bookings/ledger.ts';
import { cancelBooking, confirmBooking, getBooking } from '../../../lib/sales/bookings/lifecycle.ts';
import { soldOn } from '../../../lib/sales/bookings/sold.ts';
import { wasMoved } from '../../../lib/sales/bookings/ticket.ts';
import { prune } from '../../../lib/sales/bookings/upkeep.ts';
import { cancelDeparture } from '../../../lib/sales/departures/cancel.ts';
import { capacityOf } from '../../../lib/sales/departures/departure.ts';
import { patchDeparture, putDeparture } from '../../../lib/sales/departures/edit.ts';
import { listedDeparture } from '../../../lib/sales/departures/view.ts';
import { randomNonce } from '../../../lib/sales/nonce.ts';
import { exchangeTickets } from '../../../lib/sales/orders/exchange.ts';
import { asOf, orderId } from '../../../lib/sales/orders/order.ts';
import { placeOrder } from '../../../lib/sales/orders/place.ts';
import { cancelOrder, confirmOrder, getOrder } from '../../../lib/sales/orders/requests.ts';
import { showOrder } from '../../../lib/sales/orders/view.ts';
import { signQuote } from '../../../lib/sales/quotes/token.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { memoryTable } from './memory-table.ts';
import { checkEvents, clientModel } from './model.ts';
import { InjectedFault, scheduler } from './scheduler.ts';
import { MINUTES, ROUTES, SECRET, servicesOn } from './world.ts';

const MINUTE = 60_000;
const DEPARTS = Date.parse('2040-01-01T00:00:00Z');
const actor = 'clerk';

/**
 * A step gives one storage call its fate, starts a request, delivers a late write or moves the clock. `table` must be
 * empty. Gives how often each fault, request and answer came up.
 */
export async function simulate({ seed, steps, table = memoryTable(), checkEvery = 500 }) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  /** Requests meet most often over what is new. */
  const recent = (list) => list.at(-1 - Math.floor(random() ** 3 * Math.min(list.length, 12)));
  const seen = {};
  const note = (what) => Object.assign(seen, { [what]: (seen[what] ?? 0) + 1 });
  const model = clientModel();
  let [now, broken] = [Date.parse('2030-01-01T00:00:00Z'), undefined];

  function onFault(error) {
    if (!(error instanceof InjectedFault || error instanceof Refusal)) broken ??= error;
  }
  const surroundings = { now: () => now, random, onFault };
  const direct = servicesOn(table, surroundings);

  const [departures, edits] = [new Map(), []];
  async function watch(id) {
    const [before, after] = [departures.get(id), await direct.departures.get(id)];
    const [was, is] = [before?.settings.demandFactor, after.settings.demandFactor];
    if (was !== is) edits.push(`departures/${id} ${was} ${is}`);
    if (before && before.settings.route !== after.settings.route && after.ledger.entries.size > 0) note('rerouted');
    assert.ok(Math.max(...after.ledger.loads) <= capacityOf(after), `${id} has a load of ${after.ledger.loads}`);
    departures.set(id, after);
  }
  const afterWrite = (key) => departureIdOf(key) && watch(departureIdOf(key));
  const processes = scheduler(table, random, { afterWrite, note });

  async function open() {
    const id = `d${departures.size}`;
    const settings = { route: 'plain', departsAt: new Date(DEPARTS).toISOString(), demandFactor: 1 };
    await putDeparture(direct, id, settings, { actor });
    await watch(id);
    return id;
  }
  const onSale = [await open(), await open(), await open()];
  const [tokens, orders, bookings, requests, heard] = [[], [], [], [], []];
  let cursor: string | undefined;

  function quote() {
    const [from, to] = pick(['AB', 'BC', 'AC']);
    const { id, incarnation } = departures.get(pick(onSale));
    const [nonce, priceMinor, seats] = [randomNonce(direct), 100 + below(900), 1 + below(2)];
    const times = { boardsAt: DEPARTS + MINUTES[from] * MINUTE, quotedAt: now, expiresAt: now + 10 * MINUTE };
    const terms = { nonce, departure: id, incarnation, from, to, priceMinor, ...times };
    const token = signQuote({ ...terms, tickets: [{ type: 'adult', seats, priceMinor }] }, SECRET);
    model.quotes.set(`${id}.${nonce}`, { ...terms, seats });
    return { token, nonce, booking: `${id}.${nonce}` };
  }

  /** Now and then one that another request has used. */
  function quotes(count) {
    const chosen = Array.from({ length: count }, quote);
    if (tokens.length > 0 && random() < 0.15) chosen[0] = recent(tokens);
    tokens.push(...chosen);
    return chosen;
  }

  const holdSeconds = () => pick([undefined, 30, 60, 600]);
  const someTickets = ({ tickets }) => [...new Set([pick(tickets).id, pick(tickets).id])];
  const liveOrder = () => pick(orders.filter(({ status }) => status === 'held' || status === 'confirmed'));
  const ask = (verb, ids) => ids.map((id) => model.asked.add(`${verb} ${id}`));

  function keepOrder(order) {
    model.hear(order);
    const known = orders.findIndex(({ id }) => id === order.id);
    orders.splice(known < 0 ? orders.length : known, 1, order);
  }

  function keepBooking(booking) {
    if (booking.order) return;
    model.hear(booking);
    bookings.push(booking);
  }

  async function readEvents(services) {
    const from = cursor;
    const { items, next } = await services.events.read({ cursor: from, limit: 100 });
    if (cursor === from) [cursor] = [next, heard.push(...items)];
    return items.length;
  }

  /** Each draws a request, which can be sent any number of times. */
  const KINDS = {
    order() {
      const chosen = quotes(1 + below(3));
      const body = { quotes: chosen.map(({ token }) => token), holdSeconds: holdSeconds(), actor };
      model.bundles.push({
        order: orderId(chosen.map(({ nonce }) => nonce)),
        bookings: chosen.map(({ booking }) => booking),
      });
      return async (services) => keepOrder((await placeOrder(services, body)).order);
    },
    confirm() {
      const order = recent(orders.filter(({ status }) => status === 'held'));
      const act = pick([confirmOrder, confirmOrder, confirmOrder, getOrder]);
      return order && (async (services) => keepOrder(await act(services, order.id)));
    },
    cancel() {
      const order = random() < 0.5 ? recent(orders) : liveOrder();
      const tickets = order && random() < 0.5 ? someTickets(order) : undefined;
      if (order) ask('cancel', tickets ?? [order.id]);
      return order && (async (services) => keepOrder(await cancelOrder(services, order.id, { tickets, actor })));
    },
    exchange() {
      const order = liveOrder();
      if (!order) return undefined;
      const [tickets, chosen] = [someTickets(order), Array.from({ length: 1 + below(2) }, quote)];
      ask('exchange', tickets);
      model.exchanges.push({ order: order.id, tickets, bookings: chosen.map(({ booking }) => booking) });
      const body = { tickets, quotes: chosen.map(({ token }) => token), actor };
      return async (services) => keepOrder(await exchangeTickets(services, order.id, body));
    },
    book() {
      const body = { quote: quotes(1)[0].token, holdSeconds: holdSeconds(), actor };
      return async (services) => keepBooking((await bookByQuote(services, body)).booking);
    },
    byBookingId() {
      const id = random() < 0.7 ? recent(bookings)?.id : recent(orders)?.tickets[0].booking;
      const act = pick([getBooking, confirmBooking, cancelBooking, cancelBooking]);
      if (act === cancelBooking) ask('cancel', [id]);
      return id && (async (services) => keepBooking(await act(services, id, actor)));
    },
    edit() {
      const [id, changes] = [pick(onSale), pick([{ route: pick(Object.keys(ROUTES)) }, { seats: 2 + below(7) }])];
      // The factor tells each edit from the others.
      return (services) => patchDeparture(services, id, { ...changes, demandFactor: 1 + random() }, { actor });
    },
    async cancelDeparture() {
      const id = pick(onSale);
      const moveTo = pick([undefined, ...onSale.filter((other) => other !== id)]);
      ask('cancel', [id]);
      onSale.push(await open());
      return async (services) => {
        const { moved } = await cancelDeparture(services, id, { moveTo, actor });
        if (moved.length > 0) note('moved');
      };
    },
    // The service prunes only full batches, which a short run would seldom fill.
    prune() {
      const id = pick(onSale);
      return async (services) => prune(services, await services.departures.get(id));
    },
    sweep: () => (services) => services.sweep(),
    readEvents: () => readEvents,
  };
  const WEIGHTS = {
    order: 16,
    confirm: 8,
    cancel: 16,
    exchange: 8,
    book: 6,
    byBookingId: 10,
    edit: 6,
    cancelDeparture: 1,
    prune: 3,
    sweep: 3,
    readEvents: 3,
  };
  // Each seed has a mix of its own, since one kind of request can hide what another would show.
  const kinds = Object.entries(WEIGHTS).flatMap(([kind, weight]) =>
    new Array(weight * pick([kind === 'order' ? 1 : 0, 1, 1, 4])).fill(kind),
  );

  async function start() {
    // Buyers stop coming soon after a cancellation.
    if (random() < 0.2) onSale.splice(0, Infinity, ...onSale.filter((id) => !departures.get(id).cancellation));
    const kind = pick(kinds);
    const request = requests.length > 0 && random() < 0.25 ? recent(requests) : { kind, send: await KINDS[kind]() };
    if (!request.send) return;
    requests.push(request);
    note('requests');
    const refused = (error) => note(error.code ?? 'failed') && onFault(error);
    await processes.spawn((own) => request.send(servicesOn(own, surroundings)).then(() => note(request.kind), refused));
  }

  /** Through reads that change nothing. */
  async function look(isSwept) {
    const sales = new Map();
    for (const id of new Set(model.bundles.map(({ order }) => order))) {
      const order = await direct.orders.get(id);
      if (order?.rides.length > 0) sales.set(id, await showOrder(direct, asOf(order, now)));
    }
    const all = await direct.departures.getAll([...departures.keys()]);
    for (const departure of all) {
      assert.ok(
        !isSwept || ![...departure.ledger.entries.values()].some(isUndecided),
        `${departure.id} has undecided seats`,
      );
      for (const sold of await soldOn(direct, departure, await allEntries(direct, departure), now)) {
        if (sold && !sold.order && !wasMoved(sold.ride)) sales.set(sold.ride.booking, await bookingOf(direct, sold));
      }
    }
    const shown = all.map((departure) => ({
      ...listedDeparture(departure, now, true),
      stopIds: departure.shape.stopIds,
    }));
    return { departures: shown, edits, tickets: model.checkSales([...sales.values()], shown, { isSwept }) };
  }

  async function calm() {
    while (processes.alive() > 0 && !broken) await processes.step(0);
    now += 2 * MINUTE;
    await processes.spawn((own) => servicesOn(own, surroundings).sweep().catch(onFault));
    while (processes.alive() > 0 && !broken) await processes.step(0);
  }

  const [crowd, faultRate] = [2 + below(6), pick([0.02, 0.06, 0.15])];
  const [clockRate, lateRate] = [pick([0.004, 0.015]), pick([0.008, 0.04])];
  for (let step = 1; step <= steps && !broken; step++) {
    const roll = random();
    if (roll < clockRate) now += pick([1, 10_000, 16_000, 16_000, MINUTE, 10 * MINUTE]);
    else if (roll < clockRate + lateRate && processes.late() > 0) await processes.deliverLate();
    else if (processes.awake() < crowd && (roll < 0.3 || processes.awake() === 0)) await start();
    else await processes.step(faultRate);
    if (step % checkEvery === 0) await look(false);
  }
  await calm();
  while (processes.late() > 0) await processes.deliverLate();
  await calm();
  if (broken) throw broken;

  const state = await look(true);
  while ((await readEvents(direct)) > 0);
  checkEvents(heard, state);
  if ([...departures.values()].some(({ ledger }) => ledger.archive)) note('archived');
  return seen;
}
