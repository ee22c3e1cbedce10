// The processor time of journeys and calendars in the handler, beside the SDK's bare reads, on two synthetic networks.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { BatchGetItemCommand, GetItemCommand } from '@aws-sdk/client-dynamodb';
import { marshall } from '@aws-sdk/util-dynamodb';
import { departureKey } from '../../lib/aws/departure-item.ts';
import { readSettings } from '../../lib/aws/settings.ts';
import { DAY_MS, isoOf } from '../../lib/common/time.ts';
import { START } from '../support/service.ts';
import { startNetwork, stopOf } from './network/synthetic.ts';
import { printTarget } from './target.ts';

const SIZES = process.env.SMALL ? [8, 16] : [40, 400];
const DAYS = 3;
const [WARM_UP_ROUNDS, ROUNDS, REPEATS] = [15, 31, 5];
/** Two runs of one and the same search differ by up to this much. */
const NOISE = 1.05;
const day = { after: isoOf(START + 2 * DAY_MS), before: isoOf(START + 3 * DAY_MS) };
const QUESTIONS = {
  direct: { from: stopOf(0, 1), to: stopOf(0, 4) },
  'with a change': { from: stopOf(0, 0), to: stopOf(1, 4) },
};

async function post(api, path, body) {
  api.calls = [];
  const answer = await api.sales('POST', path, body);
  if (answer.status >= 300 || answer.body.available === false) throw new Error(answer.text);
  return answer.body;
}

const callsOf = ({ calls }) => calls.map(({ command }) => command).join(', ') || 'no call';
const times = (ratio) => `${ratio.toFixed(2)}×`;

/** For each group's operations, in alternating rounds after a warm-up. The local storage's work is in this process too. */
async function cpuMilliseconds(groups) {
  const taken = new Map(groups.flatMap(Object.values).map((operation) => [operation, []]));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [operation, own] of taken) {
      await operation();
      const start = process.cpuUsage();
      for (let i = 0; i < REPEATS; i++) await operation();
      const { user, system } = process.cpuUsage(start);
      if (round >= 0) own.push((user + system) / 1000 / REPEATS);
    }
  }
  const median = (operation) => taken.get(operation).sort((a, b) => a - b)[ROUNDS >> 1];
  return groups.map((group) =>
    Object.fromEntries(Object.entries(group).map(([name, operation]) => [name, median(operation)])),
  );
}

async function operationsOn(service, ends) {
  const search = () => post(service, '/v1/journeys', { ...ends, ...day });
  // Every departure that is shown has passengers, whose bookings each search must read.
  for (let round = 0; round < 3; round++) {
    for (const { quote } of (await search()).items.flatMap(({ rides }) => rides))
      await post(service, '/v1/bookings', { quote });
  }
  const { items } = await search();
  const calls = callsOf(service);
  const ids = [...new Set(items.flatMap(({ rides }) => rides.map(({ departure }) => departure)))];
  const Keys = ids.map((id) => marshall(departureKey(id)));
  const { dynamoDb, tableName: TableName } = service.storage;
  const dates = { firstDate: isoOf(START).slice(0, 10), lastDate: isoOf(START + 61 * DAY_MS).slice(0, 10) };
  const operations = {
    search,
    bare: () =>
      Promise.all(Keys.map((Key) => dynamoDb.send(new GetItemCommand({ TableName, Key, ConsistentRead: true })))),
    batch: () =>
      dynamoDb.send(new BatchGetItemCommand({ RequestItems: { [TableName]: { Keys, ConsistentRead: true } } })),
    stale: () => {
      service.services.forget();
      return search();
    },
    calendar: () => post(service, '/v1/calendars', { ...ends, ...dates }),
  };
  return { operations, about: `${items.length} journeys on ${ids.length} departures; ${calls}` };
}

async function journeys(services, name, ends) {
  const networks = [];
  for (const service of services) networks.push(await operationsOn(service, ends));
  const medians = await cpuMilliseconds(networks.map(({ operations }) => operations));
  console.log(`A day's journeys, ${name}:`);
  for (const [n, { search, bare, batch, stale, calendar }] of medians.entries()) {
    console.log(`  ${SIZES[n]} routes: ${networks[n].about}`);
    printTarget(
      `    ${search.toFixed(2)} ms, ${times(search / bare)} a GetItem of each at once`,
      '≤ 2×',
      search <= 2 * bare,
    );
    console.log(
      `    ${times(search / batch)} one BatchGetItem of them; with lists and records to read again, ${times(stale / bare)} the GetItems`,
    );
    printTarget(`    a warm calendar of 62 dates: ${times(calendar / search)} the search`, '≤ 1×', calendar <= search);
  }
  const growth = medians[1].search / medians[0].search;
  const isSame = networks[0].about === networks[1].about && growth <= NOISE;
  printTarget(`  on the larger network: ${times(growth)}`, `the same calls, and ≤ ${NOISE}× for noise`, isSame);
}

/** One solved route under 1,000 ids, each quoted once, on an instance with far too little room for them all. */
async function memory(service) {
  setFlagsFromString('--expose-gc');
  const used = () => {
    for (let i = 0; i < 2; i++) runInNewContext('gc')();
    return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  const env = { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '256' };
  const api = service.newInstance(env);
  const { routes } = service.solver.services.solving;
  const record = await routes.read('r0');
  const ids = Array.from({ length: 25 * SIZES[0] }, (_, i) => `copy${i}`);
  for (const id of ids) await routes.write({ ...record, id, version: 1 });
  const before = used();
  let tableBytes = 0;
  for (const id of ids) {
    const pricer = await api.services.tables.pricer(id);
    pricer.offer({ ...QUESTIONS.direct, hoursBefore: 48 });
    tableBytes += pricer.memoryBytes;
    api.calls = [];
  }
  const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(0)} MB`;
  const [growth, budget] = [used() - before, readSettings({ ...service.env, ...env }).tableCacheBytes];
  printTarget(
    `${ids.length} routes with ${megabytes(tableBytes)} of tables, on an instance of 256 MB that may keep ${megabytes(budget)}: it grows by ${megabytes(growth)}`,
    'at most half of its memory',
    growth <= 128 * 2 ** 20,
  );
}

const services = [];
try {
  for (const routes of SIZES) services.push(await startNetwork(routes, DAYS));
  for (const [name, ends] of Object.entries(QUESTIONS)) await journeys(services, name, ends);

  const larger = services[1];
  await larger.admin('PUT', '/v1/rules/weekend', { weekdays: ['sat', 'sun'], priceFactor: 1.15 });
  const [{ rides }] = (await post(larger, '/v1/journeys', { ...QUESTIONS.direct, ...day })).items;
  await post(larger, '/v1/quotes', { ...QUESTIONS.direct, departure: rides[0].departure, passengers: { adult: 2 } });
  printTarget(
    `A warm quote, with a rule: ${callsOf(larger)}`,
    'one read and one write',
    callsOf(larger) === 'GetItem, PutItem',
  );
  await memory(services[0]);
} finally {
  for (const service of services) await service.close();
}
