// A month on AWS for an operator of 120 departures a day. Calls and capacity units are counted on a synthetic network
// of a tenth of that size; traffic, durations and prices are the assumptions below.
import { zipSync } from 'fflate';
import { DAY_MS } from '../../lib/common/time.ts';
import { readZip, runSync } from '../../lib/gtfs/sync/browser.ts';
import { syntheticFeed } from '../gtfs/synthetic-feed.ts';
import { START, startService } from '../support/service.ts';
import { metered } from './http/departure.ts';

const SCALE = 10;
const ROUTES = 40;
const DAYS = 30;
const A_DAY = { orders: 2_400, searches: 24_000, calendars: 2_400, overviews: 500 };

/** List prices in us-east-1, in dollars. */
const PRICE = { gateway: 3.5e-6, invocation: 0.2e-6, gbSecond: 0.0000166667, read: 0.125e-6, write: 0.625e-6 };
const PER_GB = { logged: 0.5, sent: 0.09, table: 0.25 + 0.2 };
const GB = { api: 1769 / 1024, scheduler: 0.5, solver: 3008 / 1024 };
const LOG_BYTES = 700;
/** As if no two calls overlapped. */
const secondsOf = (calls) => 0.02 + 0.01 * calls;
/** Each route refits and is solved every night, on the longest history that learning reads. */
const REFIT = { seconds: 60, reads: 35_000 };
/** Three secrets, seven alarms, seven metrics, a dashboard, and Lambda's polls of the queue. */
const STANDING = 3 * 0.4 + 7 * 0.1 + 7 * 0.3 + 3 + 0.26;

const service = await startService();
const { clock, solver } = service;
const iso = (days) => new Date(START + days * DAY_MS).toISOString();

async function putOnSale() {
  const files = Object.entries(syntheticFeed({ routes: ROUTES / SCALE, runsADay: 120 / SCALE }));
  const zip = zipSync(Object.fromEntries(files.map(([name, text]) => [name, Buffer.from(text)])));
  const send = async (...request) => {
    const { status, body, headers } = await service.admin(...request);
    await service.settle();
    return { status, body, etag: headers.get('etag') ?? undefined };
  };
  await runSync(send, await readZip(zip, { seats: 50, days: 32, farePerKm: 0.1, currency: 'EUR', now: START }));
}

/** The second of two runs, once every cache but that of the tables has lapsed, as at a quiet hour. */
async function measure(instance, work) {
  await work();
  clock.now += 6 * 60_000;
  const { reads, writes, calls, text = '' } = await metered(instance, work);
  const logged = calls.flatMap(({ input }) => input.Item ?? Object.values(input.RequestItems ?? {}).flat());
  const stored = logged.map((put) => put.PutRequest?.Item ?? put).filter((item) => item.pk);
  return { reads, writes, calls: calls.length, sent: text.length, stored: JSON.stringify(stored).length };
}

const rows = {};
let storedGb = 0;

function add(name, timesADay, { reads, writes, calls, sent, stored }, { on = 'api', requests = 1, scale = 1 } = {}) {
  const each =
    requests * ((on === 'api' ? PRICE.gateway : 0) + PRICE.invocation + (LOG_BYTES / 1e9) * PER_GB.logged) +
    scale * (secondsOf(calls) * GB[on] * PRICE.gbSecond + reads * PRICE.read + writes * PRICE.write) +
    scale * (sent / 1e9) * PER_GB.sent;
  storedGb += (timesADay * scale * stored) / 1e9;
  const counts = { calls: scale * calls, reads: scale * reads, writes: scale * writes };
  rows[name] = { 'a day': timesADay, ...counts, dollars: DAYS * timesADay * each };
}

await putOnSale();
const trip = { from: 'S0', to: 'S4' };
const search = () => service.sales('POST', '/v1/journeys', { ...trip, after: iso(3), before: iso(4) });
const calendar = { ...trip, firstDate: iso(1).slice(0, 10), lastDate: iso(DAYS).slice(0, 10) };
add('journey search', A_DAY.searches, await measure(service, search));
add('calendar', A_DAY.calendars, await measure(service, () => service.sales('POST', '/v1/calendars', calendar)));

const quotes = (await search()).body.items.map(({ rides }) => rides[0].quote);
async function order() {
  const placed = { quotes: [quotes.pop()], holdSeconds: 900, name: 'A. Passenger', contact: 'passenger@example.com' };
  return service.sales('POST', `/v1/orders/${(await service.sales('POST', '/v1/orders', placed)).body.id}/confirm`);
}
add('order, held and confirmed', A_DAY.orders, await measure(service, order), { requests: 2 });

const overview = () => service.admin('GET', `/v1/overview?after=${iso(3)}&before=${iso(4)}`);
add("a day's overview", A_DAY.overviews, await measure(service, overview), { scale: SCALE });
add('sweep', 24 * 60, await measure(solver, () => solver.schedule({ sweep: true })), { on: 'scheduler' });

async function night() {
  clock.now += DAY_MS;
  await solver.schedule();
  await service.settle();
}
add('night, without learning', 1, await measure(solver, night), { on: 'solver', scale: SCALE });
await service.close();

const refit = REFIT.seconds * GB.solver * PRICE.gbSecond + REFIT.reads * PRICE.read;
rows['refit and solve'] = { 'a day': ROUTES, reads: REFIT.reads, dollars: DAYS * ROUTES * refit };
rows[`${(400 * storedGb).toFixed(0)} GB, after 400 days`] = { dollars: 400 * storedGb * PER_GB.table };
rows.standing = { dollars: STANDING };
rows.total = { dollars: Object.values(rows).reduce((sum, { dollars }) => sum + dollars, 0) };
for (const row of Object.values(rows)) row.dollars = Number(row.dollars.toFixed(2));
console.table(rows);
