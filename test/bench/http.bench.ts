// What a quote costs: its time beside the DynamoDB calls that it needs, its capacity units, and its cold start.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ApiClient } from '../../lib/api/client.ts';
import { ENV } from '../../lib/aws/settings.ts';
import { bundleApi, MOST_COLD_BYTES } from '../infra/cold-start.ts';
import { KEYS, scratchFolder, startServe } from '../support/serve.ts';
import { proxyEvent, KEYS as SERVICE_KEYS, START, startService } from '../support/service.ts';
import { benchmarkRoute, fill, metered } from './http/departure.ts';
import { compare, expectOffer, post } from './http/load.ts';
import { printTarget } from './target.ts';

const TARGET_RATIO = 1.25;
const scratch = scratchFolder();
const { bytes, coldBytes } = await bundleApi(join(scratch, 'api'));
const bundleUrl = pathToFileURL(join(scratch, 'api/index.mjs')).href;
const STATES = ['empty', 'full'];
/** V8 needs thousands of requests to finish optimising. */
const WARM_UPS = { empty: 4_000, full: 500 };
const endToEnd = ({ stops }, departure) => ({ departure, from: stops[0].id, to: stops.at(-1).id });
/** A full vehicle is about to leave: any earlier, its last seat would be kept for a better client. */
const departsAt = (state, now) => new Date(now + (state === 'full' ? 10 : 3 * 24 * 60) * 60_000).toISOString();

/** A quote and a booking on an empty departure and on a full one, in process, where each SDK call can be seen. */
async function meter(name) {
  const route = benchmarkRoute(name);
  const service = await startService();
  await service.putRoute(name, route);
  for (const state of STATES) {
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
  }
  await service.close();
}

const figures = ({ p50, p99, perSecond }) =>
  `p50 ${p50.toFixed(2)} ms, p99 ${p99.toFixed(1)} ms, ${perSecond.toFixed(0)} a second`;

/** The API's bundle and the bare calls in one process, on one DynamoDB in another. */
async function inHandler() {
  const route = benchmarkRoute('coach');
  const storage = fork(new URL('./http/storage-process.ts', import.meta.url), [join(scratch, 'storage')]);
  const [{ AWS_ENDPOINT_URL_DYNAMODB }] = await once(storage, 'message');
  const service = await startService({ env: { AWS_ENDPOINT_URL_DYNAMODB } });
  const lambda = fork(new URL('./http/handler-process.ts', import.meta.url), [bundleUrl], {
    env: { ...service.env, AWS_LAMBDA_FUNCTION_NAME: 'api', NODE_NO_WARNINGS: '1' },
    stdio: ['ignore', openSync(join(scratch, 'log'), 'w'), 'inherit', 'ipc'],
  });
  try {
    service.clock.now = Date.now();
    await service.putRoute('coach', route);
    for (const state of STATES) {
      await service.admin('PUT', `/v1/departures/${state}`, {
        route: 'coach',
        departsAt: departsAt(state, Date.now()),
      });
      if (state === 'full') await fill(service.admin, state, route);
      const request = ['POST', '/v1/quotes', endToEnd(route, state)];
      await service.sales(...request);
      const [read, write] = (await metered(service, () => service.sales(...request))).calls.map(({ input }) => input);
      const event = proxyEvent(...request, { Authorization: `Bearer ${SERVICE_KEYS.sales}` });
      lambda.send({ event, read, write, warmUps: WARM_UPS[state] });
      const [[ofQuote, ofBare, ofTuned]] = await Promise.race([once(lambda, 'message'), once(lambda, 'exit')]);
      const ratio = ofQuote.p50 / ofBare.p50;
      printTarget(`  ${state} coach: p50 ${ratio.toFixed(2)}×`, `≤ ${TARGET_RATIO}×`, ratio <= TARGET_RATIO);
      console.log(`    quote           ${figures(ofQuote)}\n    read and write  ${figures(ofBare)}`);
      console.log(
        `    those with \`cacheMiddleware\`, as the service has it: ${(ofQuote.p50 / ofTuned.p50).toFixed(2)}×`,
      );
    }
  } finally {
    for (const child of [lambda, storage]) if (child.connected) child.disconnect();
    await Promise.all([service.close(), once(storage, 'exit')]);
  }
}

async function throughServe() {
  const route = benchmarkRoute('coach');
  const server = await startServe(join(scratch, 'serve'));
  try {
    await server.call('PUT', '/v1/routes/coach', route);
    await new ApiClient(server.url, KEYS.FARELINE_ADMIN_KEY).solved('coach', 900);
    await server.call('PUT', '/v1/departures/empty', { route: 'coach', departsAt: departsAt('empty', Date.now()) });
    const quote = async () =>
      expectOffer(await post(`${server.url}/v1/quotes`, KEYS.FARELINE_SALES_KEY, endToEnd(route, 'empty')));
    for (const clients of [1, 16]) {
      const [measured] = await compare([quote], clients, clients === 1 ? WARM_UPS.empty : 0);
      console.log(`  empty coach, ${clients} at once: ${figures(measured)}`);
    }
  } finally {
    await server.stop();
  }
}

function coldStart() {
  const script = `const start = performance.now(); await import('${bundleUrl}'); console.log(performance.now() - start);`;
  const env = { [ENV.table]: 'unused', [ENV.bucket]: 'unused', AWS_REGION: 'us-east-1', NODE_NO_WARNINGS: '1' };
  const loadOnce = () => Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { env }));
  const median = Array.from({ length: 5 }, loadOnce).sort((a, b) => a - b)[2];
  const megabytes = (count) => `${(count / 1e6).toFixed(2)} MB`;
  const figure = `API bundle: ${megabytes(bytes)}, of which a cold start loads ${megabytes(coldBytes)} in ${median.toFixed(0)} ms`;
  printTarget(figure, `≤ ${megabytes(MOST_COLD_BYTES)}`, coldBytes <= MOST_COLD_BYTES);
}

try {
  console.log('DynamoDB capacity units:');
  for (const name of ['coach', 'train']) await meter(name);
  console.log("A warm quote in the handler, against the SDK's bare read and write of the same items:");
  await inHandler();
  console.log('A warm quote through `fareline serve`:');
  await throughServe();
  coldStart();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
