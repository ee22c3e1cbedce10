// Has a release write samples/, through its own `serve`. All of the data is synthetic. For the first release:
//
//   mkdir ../first && git archive 918afe8 | tar -x -C ../first && (cd ../first && npm ci && npm run synth)
//   npx tsx test/release/write-samples.ts ../first
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { zipSync } from 'fflate';
import { clockAt, scratchFolder, startServe } from '../support/serve.ts';
import { KEYS, SAMPLES, SECRETS, WRITTEN_AT } from './samples.ts';
import { surfaceOf } from './surface.ts';

const release = resolve(process.argv[2]);
const dist = join(release, 'dist');
const folder = scratchFolder();

const HOUR = 3_600_000;
const inHours = (hours) => new Date(WRITTEN_AT + hours * HOUR).toISOString();
const euros = (amount) => ({ amount, currency: 'EUR', scale: 2 });

function route(changes = {}) {
  const relation = (from, to, top, type) => ({
    from,
    to,
    popularity: 1,
    acceptance: [
      { price: 0, probability: 1 },
      { price: top, probability: 0 },
    ],
    ...(changes.occupancy?.kind === 'automaton' && { type }),
  });
  return {
    currency: 'EUR',
    timeZone: 'Europe/Warsaw',
    stops: ['A', 'B', 'C', 'D'].map((id, i) => ({ id, minutesAfterStart: 10 * i })),
    vehicle: { seats: 6 },
    relations: [
      relation('A', 'B', 20, 'short'),
      relation('B', 'D', 30, 'short'),
      relation('A', 'C', 40, 'short'),
      relation('A', 'D', 50, 'long'),
    ],
    demand: [{ hoursBefore: 100, perHour: 0.1 }],
    ...changes,
  };
}

const states = {
  empty: { next: { short: 'one', long: 'two' } },
  one: { cost: 4, next: { short: 'two', long: 'full' } },
  two: { cost: 5, next: { short: 'full' } },
  full: { cost: 6 },
};
const ROUTES = {
  legs: route({ name: 'Łódź – Kraków', occupancy: { kind: 'legs' }, partySizes: { 1: 3, 2: 1 } }),
  segments: route({ occupancy: { kind: 'segments', cuts: ['C'] } }),
  automaton: route({ occupancy: { kind: 'automaton', initial: 'empty', states } }),
  windows: route({ occupancy: { kind: 'windows', width: 2 }, vehicle: { seats: 6, cost: { dispatch: 10 } } }),
  auto: route({ pricing: { method: 'continuous', priceStep: 0.5, requote: true } }),
  learning: route({ learn: true, occupancy: { kind: 'windows', width: 1 }, vehicle: { seats: 20 } }),
};

let server: Awaited<ReturnType<typeof startServe>>;

async function startAt(instant) {
  await server?.stop();
  server = await startServe(folder, { ...clockAt(instant), FARELINE_ADMIN_KEY: '', FARELINE_SALES_KEY: '' }, dist);
  await server.welcomed();
}

async function call(method, path, body?) {
  const answer = await server.call(method, path, body, KEYS.admin);
  assert.ok(answer.status < 300, `${method} ${path}: ${JSON.stringify(answer)}`);
  return answer.body;
}

const get = (path) => fetch(server.url + path, { headers: { authorization: `Bearer ${KEYS.admin}` } });

async function ready(id, revision) {
  while ((await call('GET', `/v1/routes/${id}`)).readyRevision !== revision) await sleep(50);
}

const open = (id, route, hours, more = {}) =>
  call('PUT', `/v1/departures/${id}`, { route, departsAt: inHours(hours), ...more });
const ask = (departure, from, to, more = {}) => call('POST', '/v1/quotes', { departure, from, to, ...more });

/** Of each booking: the request that made it, and its id. */
const bookings = {};

async function make(name, path, body, action?) {
  const { id } = await call('POST', path, body);
  if (action) await call('POST', `/v1/bookings/${id}/${action}`);
  bookings[name] = { id, path, body };
}

async function buy(name, departure, from, to, { seats, action, ...more } = {}) {
  await make(name, '/v1/bookings', { quote: (await ask(departure, from, to, { seats })).quote, ...more }, action);
}

const sell = (name, departure, key, action?) =>
  make(name, `/v1/departures/${departure}/bookings`, { key, from: 'A', to: 'B', seats: 1, price: euros(500) }, action);

async function askForLearning(count) {
  for (let n = 0; n < count; n++) {
    const { quote } = await ask('learning-1', 'A', 'BCD'[n % 3], { shopper: `shopper ${count}-${n}` });
    if (n % 20 === 0) await call('POST', '/v1/bookings', { quote });
  }
}

async function firstDay() {
  await startAt(WRITTEN_AT - 20 * HOUR);
  for (const [id, document] of Object.entries({ ...ROUTES, deleted: route() })) {
    await call('PUT', `/v1/routes/${id}`, document);
    await ready(id, 1);
  }
  await call('DELETE', '/v1/routes/deleted');
  await call('PUT', '/v1/routes/legs', { ...ROUTES.legs, vehicle: { seats: 6, cost: { fixed: 20 } } });
  await ready('legs', 2);
  await call('POST', '/v1/routes/legs/revisions/1/restore');
  await ready('legs', 3);

  for (const id of Object.keys(ROUTES)) {
    await open(`${id}-1`, id, 48);
    await buy(`on ${id}`, `${id}-1`, 'A', 'B');
  }
  await open('legs-gone', 'legs', -10);
  await buy('travelled', 'legs-gone', 'A', 'D');
  await open('legs-closed', 'legs', 72, { closed: true });
  await open('legs-set', 'legs', 96);
  const overrides = [
    { from: 'A', to: 'B', closed: true },
    { from: 'A', to: 'C', minPrice: 30, maxPrice: 35 },
  ];
  const settings = { departsAt: '2030-01-05T08:30:00+01:00', demandFactor: 1.5, seats: 4, overrides };
  await call('PATCH', '/v1/departures/legs-set', settings);
  // One more than a search's page.
  for (let n = 2; n <= 51; n++) await open(`windows-${n}`, 'windows', 48 + n);

  // The ledger is pruned by the first booking after 25 have ended.
  await open('legs-pruned', 'legs', 60);
  await buy('pruned', 'legs-pruned', 'A', 'C', { action: 'cancel' });
  await sell("operator's, pruned", 'legs-pruned', 'till/0', 'cancel');
  for (let n = 1; n <= 23; n++) {
    const body = { ...bookings["operator's, pruned"].body, key: `till/${n}` };
    await call('POST', `/v1/bookings/${(await call('POST', '/v1/departures/legs-pruned/bookings', body)).id}/cancel`);
  }
  await buy('lapsed', 'legs-1', 'B', 'D', { holdSeconds: 60 });
  await askForLearning(110);
}

async function learn() {
  await startAt(WRITTEN_AT - 5 * HOUR);
  await buy('after pruning', 'legs-pruned', 'A', 'D');
  await call('POST', '/v1/routes/learning/recompute');
  await ready('learning', 2);
  // Enough for another refit, which is left to the reader.
  await askForLearning(40);
  return { expired: await ask('legs-1', 'A', 'C') };
}

/** What the release answers to each read, with the later pages of lists under their cursors. */
async function readAll() {
  const reads = [];
  async function read(path) {
    const response = await get(path);
    assert.equal(response.status, 200, path);
    const { next, ...answer } = await response.json();
    reads.push({ path, etag: response.headers.get('etag') ?? undefined, answer });
    return next;
  }
  const readPages = async (path) => read(`${path}&cursor=${(await read(path)) ?? assert.fail(path)}`);

  for (const id of [...Object.keys(ROUTES), 'krakow-zakopane']) await read(`/v1/routes/${id}`);
  for (const path of ['legs/stops', 'legs/revisions/2', 'learning/revisions']) await read(`/v1/routes/${path}`);
  for (const id of Object.keys(ROUTES)) await read(`/v1/departures/${id}-1`);
  for (const id of ['gone', 'closed', 'set', 'pruned']) await read(`/v1/departures/legs-${id}`);
  for (const { id } of Object.values(bookings)) await read(`/v1/bookings/${id}`);
  await read('/v1/departures?route=krakow-zakopane&before=2030-01-04T00:00:00Z');
  await read('/v1/departures/legs-1/bookings?reference=order%201042');
  await readPages('/v1/routes?limit=2');
  await readPages('/v1/routes/legs/revisions?limit=2');
  await readPages('/v1/departures?route=legs&limit=3');
  await readPages('/v1/departures/legs-1/bookings?limit=4');
  await readPages('/v1/departures/legs-pruned/bookings?limit=2&order=newest');
  return reads;
}

async function lastMinute() {
  await startAt(WRITTEN_AT - 60_000);
  await buy('confirmed', 'legs-1', 'A', 'C', { seats: 2, reference: 'order 1042' });
  await buy('confirmed after a hold', 'legs-1', 'B', 'D', { holdSeconds: 900, action: 'confirm' });
  await buy('cancelled', 'legs-1', 'A', 'B', { action: 'cancel' });
  await buy('held', 'legs-1', 'B', 'D', { holdSeconds: 3_600 });
  await sell("operator's", 'legs-1', 'till/żółw');

  const quotes = {};
  const fares = {};
  for (const id of Object.keys(ROUTES)) {
    quotes[id] = await ask(`${id}-1`, 'A', 'C');
    fares[`${id}-1`] = (await call('GET', `/v1/departures/${id}-1/fares`)).items;
  }
  const refused = await ask('legs-set', 'A', 'B');
  assert.equal(refused.reason, 'closed');
  const search = { route: 'windows', from: 'A', to: 'C', after: inHours(0), before: inHours(200), preview: true };
  search.cursor = (await call('POST', '/v1/searches', search)).next;
  const log = await get('/v1/routes/legs/log');
  return { quotes, fares, search, log: await log.text(), reads: await readAll() };
}

/** The server dies before its solver has started. */
async function leaveJob() {
  await call('PUT', '/v1/routes/pending', route({ vehicle: { seats: 7 } }));
  await server.stop('SIGKILL');
  assert.doesNotMatch(readFileSync(join(folder, 'service.log'), 'utf8'), /"solved".*"route":"pending"/);
}

function zipFolder() {
  const files = readdirSync(folder, { recursive: true }).filter(
    (name) => statSync(join(folder, name)).isFile() && !/(service\.log|LOG(\.old)?)$/.test(name),
  );
  return zipSync(Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name))])), { level: 9 });
}

const write = (name, value) => writeFileSync(join(SAMPLES, name), `${JSON.stringify(value)}\n`);

mkdirSync(join(folder, 'secrets'));
for (const [name, value] of Object.entries(SECRETS)) writeFileSync(join(folder, 'secrets', name), `${value}\n`);
try {
  await firstDay();
  const { expired } = await learn();
  write('answers.json', { ...(await lastMinute()), bookings, expired });
  write('openapi.json', await call('GET', '/v1/openapi.json'));
  await leaveJob();
} finally {
  await server.stop();
}
writeFileSync(join(SAMPLES, 'data.zip'), zipFolder());
rmSync(folder, { recursive: true });
write('surface.json', await surfaceOf(release, dist));
write('template.json', JSON.parse(readFileSync(join(release, 'cdk.out/Fareline.template.json'), 'utf8')));
