// How an order changes, on several departures at once and without a transaction. One round is under way at a time:
//
//   1. The round is recorded on the order.
//   2. The seats that it needs are taken in the ledgers, as undecided entries.
//   3. The order is committed, if its version is still that of step 1. This one write decides.
//   4. The ledgers follow the order, its event is published, and the round is taken off.
//
// A round that needs no seats starts at step 3. Anyone may fail an undecided round, by writing the order as it was, on
// the condition of step 3; and anyone may do step 4. So a crash can keep a seat too long, but never leave half an order.
import { isDeepStrictEqual } from 'node:util';
import type { NewEvent } from '../../common/event.ts';
import { Refusal } from '../../common/refusal.ts';
import { entriesWhere, isUndecided } from '../bookings/ledger.ts';
import { keyOf } from '../bookings/sold.ts';
import type { EntryKey } from '../bookings/ticket.ts';
import type { Departure } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import type { BookingDetails } from '../stores.ts';
import { follow, type Written } from './follow.ts';
import { hasLapsed, liveRides, type Order, type Round } from './order.ts';

const ROUND_MS = 15_000;
/** Pauses double from the time of a read, so a round that is alive has long ended before another request fails it. */
const PATIENT_TRIES = 9;
const MOST_DETOURS = 10;

/** Takes seats for step 2, on the order as step 1 left it. Undefined if the round has been failed meanwhile. */
export interface Step {
  readonly key: EntryKey;
  /** Those of an entry that it adds. */
  readonly details?: BookingDetails;
  prepare(order: Order): Promise<Written | undefined>;
}

export interface Proposal {
  readonly next: Order;
  readonly steps?: readonly Step[];
  readonly event?: NewEvent;
}

/** A request has met entries that wait for their orders. It is thrown, since no order is settled in a departure's turn. */
export class Undecided extends Error {
  override readonly name = 'Undecided';

  constructor(readonly entries: readonly EntryKey[]) {
    super('an entry waits for its order');
  }
}

export function requireDecided(departure: Departure): void {
  const waiting = entriesWhere(departure.ledger, isUndecided);
  if (waiting.length > 0) throw new Undecided(waiting.map((entry) => keyOf(departure, entry)));
}

async function write({ orders }: Services, read: Order, next: Order, round?: Round): Promise<Order | undefined> {
  const order = { ...next, version: read.version + 1, round };
  return (await orders.write(order)) ? order : undefined;
}

async function finish(
  services: Services,
  order: Order,
  written: ReadonlyMap<string, Written> = new Map(),
): Promise<Order | undefined> {
  const { round } = order;
  if (!round) return order;
  for (const key of round.entries) await follow(services, order, key, written.get(key.nonce));
  if (round.event) await services.events.publish(round.event);
  return write(services, order, order);
}

/** The order without its round, which is failed unless it has been decided. Undefined if a write lost its race. */
async function settle(services: Services, order: Order): Promise<Order | undefined> {
  const { round } = order;
  const decided = !round || round.decided ? order : await write(services, order, order, { ...round, decided: true });
  return decided && finish(services, decided);
}

function leaveToSweep({ log, metrics }: Services, { id }: Order): (error: unknown) => undefined {
  return (error) => {
    log.warn("an order's round is left to the sweep", { order: id, error });
    metrics.count('faults');
    return undefined;
  };
}

function changedEntries(order: Order, next: Order): EntryKey[] {
  const standingChanged = order.state !== next.state;
  return next.rides
    .filter(
      (ride, i) => !isDeepStrictEqual(ride, order.rides[i]) || (standingChanged && liveRides(next).includes(ride)),
    )
    .map(({ departure, nonce, attempt }) => ({ departure, nonce, attempt }));
}

/** In the order of the departures' ids, so that two orders don't each hold what the other needs. */
async function prepare(
  services: Services,
  started: Order,
  steps: readonly Step[],
): Promise<Map<string, Written> | undefined> {
  const written = new Map<string, Written>();
  try {
    await services.bookings.putDetails(steps.flatMap(({ details }) => details ?? []));
    for (const step of steps.toSorted(
      ({ key: a }, { key: b }) => Number(a.departure > b.departure) - Number(a.departure < b.departure),
    )) {
      const entry = await step.prepare(started);
      if (!entry) return undefined;
      written.set(step.key.nonce, entry);
    }
    return written;
  } catch (error) {
    await settle(services, started).catch(leaveToSweep(services, started));
    throw error;
  }
}

async function run(
  services: Services,
  order: Order,
  { next, steps = [], event }: Proposal,
): Promise<Order | undefined> {
  const entries = changedEntries(order, next);
  if (entries.length === 0) return write(services, order, next);
  const round = { decided: false, deadline: services.now() + ROUND_MS, entries };
  const pending = event && (await services.events.prepare(event));

  const started = steps.length > 0 ? await write(services, order, order, round) : order;
  const written = started && (await prepare(services, started, steps));
  const committed = written && (await write(services, started, next, { ...round, decided: true, event: pending }));
  return committed && ((await finish(services, committed, written).catch(leaveToSweep(services, order))) ?? committed);
}

/**
 * Gives the order after what `propose` makes of it, or as it stands if that is nothing. It is asked again after each
 * lost race, which may have been against its own proposal. It never sees a round, or a hold that is over.
 */
export function amend(
  services: Services,
  id: string,
  propose: (order: Order) => Promise<Proposal | undefined> | Proposal | undefined,
): Promise<Order> {
  const unplaced: Order = {
    id,
    version: 0,
    state: 'held',
    currency: '',
    createdAt: services.now(),
    rides: [],
    exchanges: [],
  };
  return services.contention.settle(`order ${id}`, async (losses) => {
    const stored = (await services.orders.get(id)) ?? unplaced;
    const { round } = stored;
    if (round && !round.decided && round.deadline > services.now() && losses < PATIENT_TRIES) return undefined;
    let order = await settle(services, stored);
    if (order && hasLapsed(order, services.now()))
      order = await run(services, order, { next: { ...order, state: 'expired' } });
    if (!order || order.round) return undefined;
    const proposal = await propose(order);
    return proposal ? run(services, order, proposal) : order;
  });
}

/** Does the work again, once the orders of any undecided entries in its way have been settled. */
export async function whenDecided<Result>(services: Services, work: () => Promise<Result>): Promise<Result> {
  for (let detours = 0; detours < MOST_DETOURS; detours++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      const details = await services.bookings.details(error.entries);
      for (const id of new Set(details.flatMap(({ order }) => order ?? []))) await amend(services, id, () => undefined);
    }
  }
  throw new Refusal('unavailable', 'orders that are under way keep getting in the way; try again');
}
