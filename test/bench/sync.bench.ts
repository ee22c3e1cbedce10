// What a sync costs beside the work that it can't avoid. The command's part, the handlers, the jobs and the storage all
// run in this process, so its processor time is the whole cost.
import { PutItemCommand, paginateScan } from '@aws-sdk/client-dynamodb';
import { zipSync } from 'fflate';
import { ApiClient } from '../../lib/api/client.ts';
import { mapAtOnce } from '../../lib/common/batches.ts';
import { startingRoute } from '../../lib/gtfs/starting-route.ts';
import { readZip, runSync } from '../../lib/gtfs/sync/browser.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { syntheticFeed } from '../gtfs/synthetic-feed.ts';
import { behindGateway } from '../support/http.ts';
import { KEYS, START, startService } from '../support/service.ts';
import { printTarget } from './target.ts';

const TARGET_RATIO = 2;
const REQUEST = { seats: 50, days: 60, farePerKm: 0.1, currency: 'EUR', now: START };
const count = (value) => value.toLocaleString('en');

async function timed(work) {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  return { result, cpu: (user + system) / 1e6, wall: (performance.now() - start) / 1000 };
}

async function syncTwice(zip) {
  const service = await startService();
  const front = await behindGateway(service.api);
  const client = new ApiClient(front.url, KEYS.admin);
  const send = async (...request) => {
    const reply = await client.send(...request);
    if (['solving', 'applying'].includes(reply.body?.status) && request[0] === 'GET') await service.settle();
    return reply;
  };
  let writes = 0;
  for (const instance of [service, service.solver]) {
    instance.intercept = (call, go) => {
      instance.calls.length = 0;
      if (!/^(Get|BatchGet|Query|Scan|Head|List)/.test(call.command)) writes++;
      return go();
    };
  }
  const sync = async () => runSync(send, await readZip(zip, REQUEST));
  const first = await timed(sync);
  writes = 0;
  const again = await timed(sync);

  const items = [];
  for await (const { Items } of paginateScan(
    { client: service.storage.dynamoDb },
    { TableName: service.storage.tableName },
  )) {
    items.push(...Items.filter(({ sk }) => sk.S === 'departure'));
  }
  await Promise.all([front.close(), service.close()]);
  const { departures, failed } = first.result;
  if (failed.length > 0 || items.length !== departures.created)
    throw new Error('the sync did not put the feed on sale');
  return { first, again, writes, items };
}

/** One plain PutItem each, into an empty table. */
async function bareWrites(items) {
  const { clients, storage, calls, close } = await startService();
  const put = (Item) => clients.dynamoDb.send(new PutItemCommand({ TableName: storage.tableName, Item }));
  const time = await timed(() => mapAtOnce(items, 25, (item) => put(item).then(() => calls.pop())));
  await close();
  return time;
}

async function measure(routes, runsADay) {
  const files = Object.entries(syntheticFeed({ routes, runsADay })).map(([name, text]) => [name, Buffer.from(text)]);
  const zip = zipSync(Object.fromEntries(files));
  const { first, again, writes, items } = await syncTwice(zip);
  const written = await bareWrites(items);
  const documents = (await readZip(zip, REQUEST)).routes.map(({ outline }) => startingRoute(outline));
  const solved = await timed(async () => {
    for (const route of documents) (await solve(route)).toBytes();
  });

  console.log(`${routes} routes, ${count(runsADay)} runs a day, ${count(items.length)} departures:`);
  for (const [name, { cpu, wall }] of Object.entries({
    sync: first,
    'bare writes': written,
    solves: solved,
    'sync again': again,
  })) {
    console.log(
      `  ${name.padEnd(12)} ${cpu.toFixed(1).padStart(6)} s of processor, ${wall.toFixed(1).padStart(6)} s by the clock`,
    );
  }
  const ratio = first.cpu / (written.cpu + solved.cpu);
  printTarget(`  sync against writes and solves: ${ratio.toFixed(2)}×`, `≤ ${TARGET_RATIO}×`, ratio <= TARGET_RATIO);
  printTarget(`  writes of any kind for an unchanged feed: ${writes}`, '0', writes === 0);
}

// SYNC_ROUTES=40 runs one size only.
for (const routes of process.env.SYNC_ROUTES ? [Number(process.env.SYNC_ROUTES)] : [40, 400])
  await measure(routes, 3 * routes);
