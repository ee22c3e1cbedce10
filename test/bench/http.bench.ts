// What a quote costs: its time over HTTP beside the DynamoDB calls that it needs, its capacity units, and its cold start.
import { execFileSync, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { GetItemCommand, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { ApiClient } from '../../lib/api/client.ts';
import { createClients } from '../../lib/aws/clients.ts';
import { ENV } from '../../lib/aws/settings.ts';
import { bundleApi } from '../infra/cold-start.ts';
import { KEYS, scratchFolder, startServe } from '../support/serve.ts';
import { START, startService } from '../support/service.ts';
import { benchmarkRoute, fill, metered } from './http/departure.ts';
import { compare, post } from './http/load.ts';
import { printTarget } from './target.ts';

const TARGET_RATIO = 2;
const scratch = scratchFolder();
const endToEnd = ({ stops }, departure) => ({ departure, from: stops[0].id, to: stops.at(-1).id });
/** A full vehicle is about to leave: any earlier, its last seat would be kept for a better client. */
const departsAt = (state, now) => new Date(now + (state === 'full' ? 5 : 3 * 24 * 60) * 60_000).toISOString();

/** A quote and a booking on an empty departure and on a full one, in process, where each SDK call can be seen. */
async function meter(name) {
  const route = benchmarkRoute(name);
  const service = await startService();
  await service.putRoute(name, route);
  const quotes = {};
  for (const state of ['empty', 'full']) {
    await service.admin('PUT', `/v1/departures/${state}`, { route: name, departsAt: departsAt(state, START) });
    const bookings = state === 'full' ? await fill(service.admin, state, route) : 0;
    const ask = () => service.sales('POST', '/v1/quotes', endToEnd(route, state));
    await ask();
    const quote = await metered(service, ask);
    const booking = await metered(service, () => service.sales('POST', '/v1/bookings', { quote: quote.body.quote }));
    const units = ({ reads, writes }) => `${reads} read + ${writes} write`;
    console.log(
      `  ${`${state} ${name} (${bookings} bookings)`.padEnd(30)} quote ${units(quote).padEnd(20)} booking ${units(booking)}`,
    );
    quotes[state] = quote;
  }
  await service.close();
  return quotes;
}

async function load(quotes) {
  const route = benchmarkRoute('coach');
  const server = await startServe(join(scratch, 'serve'));
  const storage = fork(new URL('./http/storage-process.ts', import.meta.url), [join(scratch, 'bare')]);
  try {
    const { dynamoDb } = createClients((await once(storage, 'message'))[0]);
    await server.call('PUT', '/v1/routes/coach', route);
    await new ApiClient(server.url, KEYS.FARELINE_ADMIN_KEY).solved('coach', 900);
    for (const [state, { item, calls }] of Object.entries(quotes)) {
      await server.call('PUT', `/v1/departures/${state}`, { route: 'coach', departsAt: departsAt(state, Date.now()) });
      if (state === 'full') await fill(server.call, state, route);
      const quote = async () => {
        const answer = await post(`${server.url}/v1/quotes`, KEYS.FARELINE_SALES_KEY, endToEnd(route, state));
        if (!answer.includes('"available":true')) throw new Error(`a quote was refused: ${answer}`);
      };
      const [read, write] = calls.map(({ input }) => input);
      await dynamoDb.send(new PutItemCommand({ TableName: read.TableName, Item: item }));
      const bare = async () => {
        await dynamoDb.send(new GetItemCommand(read));
        await dynamoDb.send(new PutItemCommand({ ...write, Item: { ...write.Item, sk: { S: randomUUID() } } }));
      };
      for (const clients of [1, 16]) {
        // V8 needs thousands of requests to finish optimising.
        const warmUps = state === 'empty' && clients === 1 ? 4_000 : 200;
        const [ofQuote, ofBare] = await compare([quote, bare], clients, warmUps);
        const figures = ({ p50, p99, perSecond }) =>
          `p50 ${p50.toFixed(2)} ms, p99 ${p99.toFixed(1)} ms, ${perSecond.toFixed(0)} a second`;
        const ratio = ofQuote.p50 / ofBare.p50;
        printTarget(
          `  ${state} coach, ${clients} at once: p50 ${ratio.toFixed(2)}×`,
          `≤ ${TARGET_RATIO}×`,
          ratio <= TARGET_RATIO,
        );
        console.log(`    quote           ${figures(ofQuote)}\n    read and write  ${figures(ofBare)}`);
      }
    }
    dynamoDb.destroy();
  } finally {
    storage.disconnect();
    await Promise.all([server.stop(), once(storage, 'exit')]);
  }
}

async function coldStart() {
  const folder = join(scratch, 'api');
  const { bytes, coldBytes } = await bundleApi(folder);
  const script = `const start = performance.now(); await import('${pathToFileURL(join(folder, 'index.mjs'))}'); console.log(performance.now() - start);`;
  const env = { [ENV.table]: 'unused', [ENV.bucket]: 'unused', AWS_REGION: 'us-east-1', NODE_NO_WARNINGS: '1' };
  const loadOnce = () => Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { env }));
  const median = Array.from({ length: 5 }, loadOnce).sort((a, b) => a - b)[2];
  const megabytes = (count) => `${(count / 1e6).toFixed(2)} MB`;
  console.log(
    `API bundle: ${megabytes(bytes)}, of which a cold start loads ${megabytes(coldBytes)} in ${median.toFixed(0)} ms`,
  );
}

try {
  console.log('DynamoDB capacity units:');
  const quotes = await meter('coach');
  await meter('train');
  console.log("A warm quote through `fareline serve`, against the SDK's bare read and write of the same items:");
  await load(quotes);
  await coldStart();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
