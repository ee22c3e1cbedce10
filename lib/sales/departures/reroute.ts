// A departure takes other stops under live bookings. Its plan and its whole ledger are replaced by one write.
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { type Entry, type Ledger, loadsOf, soldAt } from '../bookings/ledger.ts';
import { hasSeats, vehicleWith } from '../bookings/room.ts';
import { soldOn } from '../bookings/sold.ts';
import { endedEntries } from '../bookings/upkeep.ts';
import { requireDecided } from '../orders/round.ts';
import type { Services } from '../services.ts';
import { type Departure, type DeparturePlan, stopsOf } from './departure.ts';
import { spanAmong } from './trip.ts';

/** The ledger on the stops of `plan`. Its lapsed holds must have been released; what has ended goes to the archive. */
export async function reroutedLedger(
  services: Services,
  stored: Departure,
  plan: DeparturePlan,
  route: Route,
  now: number,
): Promise<Ledger> {
  requireDecided(stored);
  const { ledger } = stored;
  const refuse = async (entry: Entry, cause: string): Promise<never> => {
    const [sold] = await soldOn(services, stored, [entry], now);
    const { from, to } = stopsOf(stored, entry);
    const booking = `booking ${sold?.ride.booking ?? entry.nonce} from ${show(from)} to ${show(to)}`;
    throw new Refusal('route-in-use', `route ${show(plan.settings.route)} ${cause} ${booking}`);
  };

  const live: Entry[] = [];
  const vehicle = vehicleWith(new Market(route), plan, []);
  for (const entry of soldAt(ledger, now)) {
    const span = spanAmong(plan.shape.stopIds, stopsOf(stored, entry)) ?? (await refuse(entry, 'lacks the stops of'));
    const fits = vehicle && hasSeats(plan, vehicle.loads, span, entry.seats) && vehicle.sell(span, entry.seats);
    if (!fits) await refuse(entry, 'has no room for');
    live.push({ ...entry, ...span });
  }

  const ended = endedEntries(ledger);
  // What format 1 archived names its stops only by their places, which are about to change.
  const unsorted = ledger.archive === 'unsorted' ? await services.bookings.allArchived(stored.id) : [];
  await services.bookings.archive(stored, [...unsorted.filter(({ nonce }) => !ledger.entries.has(nonce)), ...ended]);
  return {
    entries: new Map(live.map((entry) => [entry.nonce, entry])),
    loads: loadsOf(route.stops.length - 1, live),
    version: ledger.version + 1,
    watermark: ledger.version + 1,
    archive: ledger.archive || ended.length > 0 ? 'sorted' : undefined,
    archivedRevenueMinor: ended.reduce((sum, entry) => sum + entry.revenueMinor, ledger.archivedRevenueMinor),
  };
}
