import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test } from 'vitest';
import { behindGateway } from '../support/http.ts';
import { scratchFolder, spawnBuilt } from '../support/serve.ts';
import { KEYS, lambdaContext, smallRoute, startService } from '../support/service.ts';

const service = await startService();
const requests = [];
let refusals = [];
let solverMs = 900_000;
const front = await behindGateway(async (event) => {
  requests.push(`${event.httpMethod} ${event.path}`);
  if (refusals.length > 0) return { statusCode: refusals.shift(), body: '{}' };
  const answer = await service.api(event);
  // A job runs only after the first look at its route, which therefore has to be repeated.
  if (event.httpMethod === 'GET') {
    for (const job of service.events.splice(0))
      await service.solver.solve(job, lambdaContext({ remainingMs: solverMs }));
  }
  return answer;
});
const scratch = scratchFolder();

afterEach(() => {
  [requests.length, refusals, solverMs] = [0, [], 900_000];
});
afterAll(async () => {
  await Promise.all([front.close(), service.close()]);
  rmSync(scratch, { recursive: true });
});

function file(name, value) {
  writeFileSync(join(scratch, name), JSON.stringify(value));
  return join(scratch, name);
}

async function push(id, { route = smallRoute(), departures = [], url = front.url, key = KEYS.admin, flags = [] } = {}) {
  const args = [
    file('route.json', route),
    '--id',
    id,
    '--url',
    url,
    '--departures',
    file('departures.json', departures),
  ];
  return (await spawnBuilt(['push', ...args, ...flags], { FARELINE_ADMIN_KEY: key })).ended;
}

const day = (n, more = {}) => ({ id: `day-${n}`, departsAt: `2030-02-0${n}T08:00:00+01:00`, ...more });

test('a second push adds what is new, and keeps what the operator has set since', async () => {
  const first = await push('line', { departures: [day(1), day(2, { seats: 2 })] });
  expect(first).toMatchObject({
    code: 0,
    stdout: 'Route line is ready, at revision 1.\nDepartures: 2 created, 0 already there.\n',
  });
  await service.admin('PATCH', '/v1/departures/day-1', { closed: true, departsAt: '2030-02-01T09:00:00+01:00' });

  const second = await push('line', {
    departures: [day(1), day(2), day(3, { departsAt: '2030-02-03 08:00:00+0100' })],
    url: `${front.url}/`,
  });
  expect(second.stdout).toBe('Route line is ready, at revision 1.\nDepartures: 1 created, 2 already there.\n');
  expect(second.stderr).toContain('Departure day-1 stays at');
  const { items } = (await service.admin('GET', '/v1/departures?route=line')).body;
  expect(items).toMatchObject([{ closed: true }, { seats: 2 }, { id: 'day-3' }]);
  expect(Date.parse(items[2].departsAt)).toBe(Date.parse(day(3).departsAt));
});

test("another route's departure of the same id is named, and left alone", async () => {
  expect(await push('other', { departures: [day(1)] })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('day-1 belongs to route line, and stays there'),
  });
});

test('a deleted departure stays deleted, unless it has a new time, its route new seats, or it is asked for', async () => {
  const departures = [4, 5, 6].map((n) => day(n));
  const deleteAll = () => Promise.all(departures.map(({ id }) => service.admin('DELETE', `/v1/departures/${id}`)));
  await push('nightly', { departures });
  await service.admin('PATCH', '/v1/departures/day-5', { departsAt: '2030-02-05T09:00:00+01:00' });
  await deleteAll();
  departures[2].departsAt = '2030-02-06T10:00:00+01:00';
  const again = await push('nightly', { departures });
  expect(again.stdout).toContain('1 created, 0 already there, 2 left deleted.');
  expect(again.stderr).toContain('day-4 was deleted, and stays so');
  expect((await service.admin('GET', '/v1/departures?route=nightly')).body.items).toMatchObject([{ id: 'day-6' }]);

  expect((await push('nightly', { departures, flags: ['--restore-deleted'] })).stdout).toContain(
    '2 created, 1 already',
  );
  await deleteAll();
  expect((await push('nightly', { departures, route: smallRoute({ vehicle: { seats: 4 } }) })).stdout).toContain(
    '3 created',
  );
});

test('pushing the same file again keeps what was learned since, and a changed file replaces it', async () => {
  await service.putRoute('learner');
  await service.services.catalogue.publish('learner', smallRoute({ name: 'Learned' }), { author: 'learning' });
  expect((await push('learner')).stdout).toContain('at revision 2.');
  expect((await push('learner', { route: smallRoute({ name: 'Edited' }) })).stdout).toContain('at revision 3.');
});

test('throttling and a short outage are waited out', async () => {
  refusals = [429, 503];
  expect((await push('patient')).code).toBe(0);
});

test('a failed solve is reported, and no departure is created', async () => {
  solverMs = 0;
  const { code, stderr } = await push('slow', { route: smallRoute({ vehicle: { seats: 40 } }), departures: [day(9)] });
  expect([code, stderr]).toEqual([1, expect.stringContaining('could not be solved: the solver ran out of time')]);
  expect((await service.admin('GET', '/v1/departures/day-9')).status).toBe(404);
});

test.each([
  [{ route: smallRoute({ currency: 'EURO' }) }, 'route.json: currency: "EURO"'],
  [{ departures: [day(1), day(2, { departsAt: '2030-02-02 08:00' })] }, 'departures.json: [1].departsAt:'],
  [{ departures: [day(1), day(1)] }, 'departures.json: [1].id: "day-1" is already the id of [0]'],
  [{ departures: [day(1, { seats: 7 })] }, 'departures.json: [0].seats: is 7'],
  [{ url: 'localhost:8787' }, 'It must be the address of a service'],
  [{ key: '' }, 'FARELINE_ADMIN_KEY: is not set'],
])('bad input is refused before anything is sent (%#)', async (input, message) => {
  expect(await push('bad', input)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(requests).toEqual([]);
});

test('a wrong key and a wrong URL are each named', async () => {
  const wrongKey = await push('line', { key: KEYS.sales });
  expect(wrongKey).toMatchObject({ code: 2, stderr: "FARELINE_ADMIN_KEY: is not this service's admin key\n" });
  expect(await push('line', { url: `${front.url}/v1` })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('without /v1'),
  });
});
