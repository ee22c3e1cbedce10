// How a departure fills under Fareline's own prices when its demand is as planned, from seeded rehearsals. A formula
// won't do: prices react to sales, a dispatch cost leaves some vehicles empty, and windows drift over the period.
import { LRUCache } from 'lru-cache';
import { interpolate } from '../pricing/level.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import { DEMAND_FACTOR } from '../route/limits.ts';
import { drawClients } from '../simulation/clients.ts';
import { seededRandom } from '../simulation/random.ts';
import type { ExpectedSales, Stage } from './pace.ts';

/** Only these are rehearsed, so that a page of departures with any factors takes a bounded time. */
const FACTORS = [DEMAND_FACTOR.min, 0.25, 0.5, 0.75, 1, 1.5, 2, DEMAND_FACTOR.max];

/** Shares of the expected clients who have come. */
const CHECKPOINTS = Array.from({ length: 21 }, (_, i) => i / 20);

/** A busy route needs few departures, since each of them is close to the mean. */
const REHEARSAL = { clients: 8_000, fewestDepartures: 6, mostDepartures: 400 };

const curves = new WeakMap<TablePricer, LRUCache<string, ExpectedSales[]>>();

/** The seat-legs that one departure has sold by each checkpoint. */
function rehearse(pricer: TablePricer, capacity: number, demandFactor: number, random: () => number): number[] {
  const { market } = pricer;
  const vehicle = pricer.emptyVehicle(capacity);
  const sold = CHECKPOINTS.map(() => 0);
  for (const { relation, seats, hoursBefore, willingToPay } of drawClients(market, random, demandFactor)) {
    const offer = pricer.offerOn(vehicle, relation, seats, { hoursBefore, demandFactor });
    if (!offer.available || offer.price > willingToPay) continue;
    vehicle.sell(relation, seats);
    const share = shareCome(pricer, hoursBefore);
    for (const [i, checkpoint] of CHECKPOINTS.entries()) {
      if (share <= checkpoint) sold[i] += seats * (relation.endLeg - relation.firstLeg);
    }
  }
  return sold;
}

function shareCome({ market: { demand } }: TablePricer, hoursBefore: number): number {
  return demand.total > 0 ? 1 - demand.clientsLeft(hoursBefore) / demand.total : 0;
}

function bookingCurve(pricer: TablePricer, capacity: number, demandFactor: number): ExpectedSales[] {
  const wanted = Math.ceil(REHEARSAL.clients / (demandFactor * pricer.market.demand.total));
  const length = Math.max(REHEARSAL.fewestDepartures, Math.min(REHEARSAL.mostDepartures, wanted));
  const random = seededRandom(1);
  const departures = Array.from({ length }, () => rehearse(pricer, capacity, demandFactor, random));
  return CHECKPOINTS.map((_, i) => {
    const mean = departures.reduce((sum, sold) => sum + sold[i], 0) / length;
    const squares = departures.reduce((sum, sold) => sum + (sold[i] - mean) ** 2, 0);
    // The variance of Student's t, which allows for the mean and the spread being estimates themselves.
    return { mean, variance: (squares * (1 + 1 / length)) / (length - 3) };
  });
}

/** The same on every machine. The rehearsals are kept for as long as the table is. */
export function expectedSales(pricer: TablePricer, { capacity, demandFactor, hoursBefore }: Stage): ExpectedSales {
  const kept = curves.get(pricer) ?? new LRUCache<string, ExpectedSales[]>({ max: 200 });
  curves.set(pricer, kept);
  const curveAt = (factor: number): ExpectedSales[] => {
    const key = `${capacity} ${factor}`;
    const curve = kept.get(key) ?? bookingCurve(pricer, capacity, factor);
    kept.set(key, curve);
    return curve;
  };
  const between = (moment: keyof ExpectedSales): number =>
    interpolate(FACTORS, demandFactor, (level) =>
      interpolate(CHECKPOINTS, shareCome(pricer, hoursBefore), (i) => curveAt(FACTORS[level])[i][moment]),
    );
  return { mean: between('mean'), variance: between('variance') };
}
