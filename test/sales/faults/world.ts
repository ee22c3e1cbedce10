// The real stores and rules on a given table. Routes and settings are fixed, and nothing is priced.
import { eventFeed } from '../../../lib/aws/event-feed.ts';
import { Outbox } from '../../../lib/aws/outbox.ts';
import { salesStores } from '../../../lib/aws/sales-stores.ts';
import { sweeper } from '../../../lib/aws/sweep.ts';
import { TimelineBackfill } from '../../../lib/aws/timeline-backfill.ts';
import { Outline, outlineOf } from '../../../lib/catalogue/outline.ts';
import { Refusal } from '../../../lib/common/refusal.ts';

export const SECRET = 'secret';
export const REFUND_SHARE = 0.5;
/** When the vehicle leaves each stop, on whichever route. */
export const MINUTES = { A: 0, X: 5, B: 10, C: 20 };

function routeOver(stopIds) {
  const acceptance = [{ price: 1, probability: 1 }];
  return {
    currency: 'EUR',
    timeZone: 'UTC',
    stops: stopIds.map((id) => ({ id, minutesAfterStart: MINUTES[id] })),
    vehicle: { seats: 6 },
    relations: stopIds.flatMap((from, i) =>
      stopIds.slice(i + 1).map((to) => ({ from, to, popularity: 1, acceptance })),
    ),
    demand: [{ hoursBefore: 1, perHour: 1 }],
  };
}

export const ROUTES = { plain: routeOver([...'ABC']), detour: routeOver([...'AXBC']) };
const OUTLINES = Object.fromEntries(Object.entries(ROUTES).map(([id, route]) => [id, new Outline(outlineOf(route))]));

/** Without the pauses, which only save work: the scheduler decides who goes next. */
const contention = {
  async settle(_, once) {
    for (let losses = 0; losses < 40; losses++) {
      const result = await once(losses);
      if (result !== undefined) return result;
    }
    throw new Refusal('unavailable', 'it lost too many races');
  },
};

/** `onFault` hears of every error that the service works around. */
export function servicesOn(table, { now, random, onFault }) {
  const report = (_, { error }) => onFault(error);
  const [log, metrics] = [{ info() {}, warn: report, error: report }, { count() {} }];
  const events = eventFeed(table, now, contention);
  const outbox = new Outbox({ table, feed: events, log, metrics });
  const backfill = new TimelineBackfill(table, now);
  const services = {
    ...salesStores(outbox, backfill, now),
    ...{ events, now, log, metrics, contention },
    randomBytes: (length) => Uint8Array.from({ length }, () => random() * 256),
    secrets: { match: async (_, fits) => (fits(SECRET) ? 'signing' : undefined) },
    network: { settings: async () => ({ passengerTypes: {}, refunds: [{ hoursBefore: 0, share: REFUND_SHARE }] }) },
    catalogue: {
      get: async (id) => ({ route: ROUTES[id], latest: { revision: 1 } }),
      onSale: async (id) => ROUTES[id],
      outline: async (id) => OUTLINES[id],
    },
  };
  return { ...services, sweep: sweeper(services, outbox, backfill) };
}
