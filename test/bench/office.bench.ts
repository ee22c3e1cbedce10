// What the office's pages cost, in process on the local DynamoDB.
import { BatchGetItemCommand, QueryCommand } from '@aws-sdk/client-dynamodb';
import { DAY_MS, HOUR_MS, isoOf } from '../../lib/common/time.ts';
import { usualFare } from '../../lib/route/acceptance.ts';
import { Market } from '../../lib/route/market.ts';
import { loadsOf } from '../../lib/sales/bookings/ledger.ts';
import { newDeparture } from '../../lib/sales/departures/plan.ts';
import { drawClients } from '../../lib/simulation/clients.ts';
import { runDeparture } from '../../lib/simulation/departure.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { changingRoute } from '../simulation/routes.ts';
import { START, startService } from '../support/service.ts';
import { compare } from './http/load.ts';
import { printTarget } from './target.ts';

const TARGET_RATIO = 2;
const RUNS_A_DAY = 4;
const random = seededRandom(1);
const coach = new Market(changingRoute('coach'));

/** What a coach has sold by its last day, at fares that half of the clients accept. */
function ledgerOf(start: number) {
  const seller = () => ({ price: ({ relation }) => usualFare(relation.acceptance) });
  const clients = drawClients(coach, random).filter(({ hoursBefore }) => hoursBefore > 24);
  const entries = runDeparture(coach, seller, clients).sales.map(
    ({ client: { relation, seats, hoursBefore }, price }, i) => ({
      ...{ nonce: String(i).padStart(12, 'A'), attempt: 'AAAAAA', state: 'confirmed', sequence: i, seats },
      ...{ firstLeg: relation.firstLeg, endLeg: relation.endLeg },
      ...{ priceMinor: Math.round(100 * price), revenueMinor: seats * Math.round(100 * price) },
      evidence: { origin: 'quote', quotedAt: start - Math.round(hoursBefore) * HOUR_MS },
    }),
  );
  return { entries: new Map(entries.map((entry) => [entry.nonce, entry])), loads: loadsOf(coach.legs, entries) };
}

/** Lines of the coach, which are never solved. Only the first day's departures have bookings. */
async function addLines(service, name: string, lines: number, days: number[]) {
  for (let line = 0; line < lines; line++) {
    const id = `${name}-${line}`;
    await service.admin('PUT', `/v1/routes/${id}`, { ...coach.route, name: id });
    const route = await service.services.catalogue.get(id);
    const departures = days.flatMap((day) =>
      Array.from({ length: RUNS_A_DAY }, (_, run) => {
        const start = START + day * DAY_MS + (6 + 4 * run) * HOUR_MS + (line % 60) * 60_000;
        const own = { id: `${id}-${day}-${run}`, settings: { route: id, departsAt: isoOf(start) } };
        const departure = newDeparture({ edition: 'AAAAAAAAAAAA', at: start - 30 * DAY_MS }, route, own);
        return day === 0 ? { ...departure, ledger: { ...departure.ledger, ...ledgerOf(start) } } : departure;
      }),
    );
    await service.services.departures.create(departures);
  }
}

async function overview() {
  const [small, large] = [await startService(), await startService()];
  for (const service of [small, large]) {
    // The first list of all routes goes through the whole table once, for departures of the first format.
    await service.admin('GET', '/v1/departures');
    await addLines(service, 'shown', 30, [0]);
  }
  await addLines(large, 'other', 270, [1, 2, 3]);
  const pageOf = (service) => async () => {
    service.calls.length = 0;
    const { body } = await service.admin('GET', `/v1/overview?order=attention&before=${isoOf(START + DAY_MS)}`);
    if (body.items?.filter(({ pace }) => pace).length !== 120) throw new Error(`the page is not whole: ${body.detail}`);
  };
  await pageOf(small)();
  small.calls.length = 0;
  await small.services.departures.list({ after: START, before: START + DAY_MS, limit: 200 });
  const inputs = (name: string) => small.calls.filter(({ command }) => command === name).map(({ input }) => input);
  const [queries, batches] = [inputs('Query'), inputs('BatchGetItem')];
  const { dynamoDb } = small.clients;
  const bare = async () => {
    for (const input of queries) await dynamoDb.send(new QueryCommand(input));
    await Promise.all(batches.map((input) => dynamoDb.send(new BatchGetItemCommand(input))));
  };
  const [ofBare, ofSmall, ofLarge] = (await compare([bare, pageOf(small), pageOf(large)], 1, 20)).map(({ p50 }) => p50);
  const ms = (time: number) => `${time.toFixed(0)} ms`;
  printTarget(
    `The overview of 120 coaches on 30 lines: ${ms(ofSmall)}, ${(ofSmall / ofBare).toFixed(2)}× the SDK's bare reads of them`,
    `≤ ${TARGET_RATIO}×`,
    ofSmall / ofBare <= TARGET_RATIO,
  );
  const calls = [];
  for (const service of [small, large]) {
    const fresh = service.newInstance();
    await pageOf(fresh)();
    calls.push(fresh.calls.length);
  }
  printTarget(
    `The same page among 300 lines and 3,360 departures: ${(ofLarge / ofSmall).toFixed(2)}× that; ${calls[1]} storage calls on a cold instance, against ${calls[0]}`,
    'the same calls, and ≤ 1.25×',
    calls[1] === calls[0] && ofLarge / ofSmall <= 1.25,
  );
  await Promise.all([small.close(), large.close()]);
}

async function outlook() {
  const service = await startService();
  await service.putRoute('train', exampleRoute('train'));
  for (let i = 0; i < 50; i++) {
    const settings = { route: 'train', departsAt: isoOf(START + (i + 1) * HOUR_MS), seats: 8 * (i + 1) };
    await service.admin('PUT', `/v1/departures/train-${i}`, settings);
  }
  const quote = () => service.sales('POST', '/v1/quotes', { departure: 'train-49', from: 'A', to: 'B' });
  const timed = async (work) => {
    const start = performance.now();
    await work();
    return performance.now() - start;
  };
  await quote();
  const page = () => service.admin('GET', '/v1/routes/train/outlook');
  let first: number | undefined;
  timed(page).then((time) => (first = time));
  const quotes = [];
  while (first === undefined) quotes.push(await timed(quote));
  const slowest = Math.max(...quotes);
  console.log(
    `The outlook of 50 trains of different seats: ${first.toFixed(0)} ms at first, then ${(await timed(page)).toFixed(0)} ms`,
  );
  printTarget(
    `The slowest of ${quotes.length} quotes meanwhile: ${slowest.toFixed(0)} ms, ${(slowest / first).toFixed(2)} of that time`,
    '≤ 0.2',
    slowest / first <= 0.2,
  );
  await service.close();
}

await overview();
await outlook();
