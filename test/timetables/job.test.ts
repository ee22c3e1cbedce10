import { expect, test } from 'vitest';
import { NETWORK_JOB } from '../../lib/network/records.ts';
import { lambdaContext, smallRoute } from '../support/service.ts';
import { MINUTE } from '../support/shop.ts';
import { DAY, isDepartureWrite, useDepot } from './depot.ts';

const depot = useDepot();
const A = { id: 'a', time: '08:30' };
const fail = () => Promise.reject(new Error('an injected fault'));
const applied = async (line) =>
  (await line.events()).flatMap(({ type, change }) => (type === 'timetable.applied' ? change.after : []));

test('each night adds one day, looks at no other, and makes up for nights that were missed', async () => {
  const { service } = depot;
  const line = await depot.line();
  await line.put([A, { id: 'b', time: '09:00', weekdays: ['sat'] }]);
  const night = async (days) => {
    service.clock.now += days * DAY;
    service.solver.calls = [];
    await service.schedule();
    await service.settle();
    return [...new Set(JSON.stringify(service.solver.calls).match(/(?<=departure#t\d+_)[\w-]+/g))].sort();
  };
  expect(await night(1)).toEqual(['a-20300104', 'b-20300104']);
  expect(await night(0)).toEqual([]);
  await night(2);
  expect((await line.times()).slice(3)).toEqual(['a 04 08:30', 'a 05 08:30', 'b 05 09:00', 'a 06 08:30']);

  service.clock.now += DAY;
  await service.admin('POST', `/v1/routes/${line.id}/recompute`);
  await service.settle();
  expect((await line.times()).at(-1)).toBe('a 07 08:30');
});

test('a timetable is applied while its route is still being solved', async () => {
  const line = depot.lineOf('line');
  await depot.service.admin('PUT', `/v1/routes/${line.id}`, smallRoute());
  depot.service.events.length = 0;
  expect(await line.put([A])).toMatchObject({ status: 'ready', changes: { created: 3 } });
});

test('a job that runs out of time leaves the rest to another, and they tell of it in one event', async () => {
  const { service } = depot;
  const line = await depot.line();
  await line.send(
    Array.from({ length: 11 }, (_, i) => ({ ...A, id: `r${i}`, to: '2030-01-02' })),
    { daysAhead: 400 },
  );
  const made = [];
  while (service.events.length > 0) {
    await service.solver.solve(service.events.shift(), lambdaContext({ remainingMs: MINUTE }));
    made.push((await line.times()).length);
  }
  expect(made).toEqual([10, 20, 22]);
  expect(await applied(line)).toEqual([{ created: 22, moved: 0, removed: 0 }]);
});

test('a job that dies after any call is finished by its next try, which counts all that was done', async () => {
  const { service } = depot;
  const line = await depot.line();
  const timetables = [[{ ...A, to: '2030-01-02' }], [{ id: 'a', time: '09:00', from: '2030-01-02' }]];
  await line.put(timetables[0]);
  let deaths = 0;
  for (let isCut = true; isCut; deaths++) {
    await line.send(timetables[(deaths + 1) % 2]);
    let writes = 0;
    service.solver.intercept = async (call, send) => {
      if (writes > deaths) return fail();
      const isLast = (call.command === 'UpdateItem' || isDepartureWrite(call)) && writes++ === deaths;
      return isLast ? send().then(fail) : send();
    };
    await service.solver.solve(service.events[0]).catch(() => {});
    isCut = writes > deaths;
    service.solver.intercept = undefined;
    await service.settle();
    expect(await line.get()).toMatchObject({ status: 'ready', changes: { created: 1, moved: 1, removed: 1 } });
  }
  service.clock.now += MINUTE;
  await service.schedule({ sweep: true });
  expect(deaths).toBeGreaterThan(5);
  expect((await applied(line)).slice(1)).toEqual(new Array(deaths).fill({ created: 1, moved: 1, removed: 1 }));
});

test('a job that could not be sent is sent by whoever looks a minute later', async () => {
  const { service } = depot;
  const line = await depot.line();
  service.intercept = (call, send) => (call.service === 'sqs' ? fail() : send());
  expect(await line.put([A])).toMatchObject({ status: 'applying' });
  service.intercept = undefined;
  service.clock.now += MINUTE;
  await line.get();
  await service.settle();
  expect(await line.get()).toMatchObject({ status: 'ready', changes: { created: 3 } });
});

test('a job that storage keeps failing says so, and the same upload tries again', async () => {
  const { service } = depot;
  const line = await depot.line();
  await line.send([A]);
  service.solver.intercept = (call, send) => (isDepartureWrite(call) ? fail() : send());
  const event = service.events.shift();
  for (const status of ['applying', 'applying', 'failed']) {
    await expect(service.solver.solve(event)).rejects.toThrow('injected');
    expect(await line.get()).toMatchObject({ status });
  }
  service.solver.intercept = undefined;
  expect(await line.put([A])).toMatchObject({ status: 'ready', changes: { created: 3 } });
});

test('the nights remove a replaced document once no backup can name it, and keep the one in use', async () => {
  const { service } = depot;
  const { records, documentStore } = service.services.timetables;
  const line = await depot.line();
  const documents = [];
  for (const time of ['08:00', '09:00']) {
    await line.put([{ ...A, time, to: '2030-01-01' }]);
    documents.push((await records.load(line.id)).document);
  }
  for (const days of [0, 38]) {
    service.clock.now += days * DAY;
    await service.services.jobQueue.send(NETWORK_JOB);
    await service.settle();
  }
  const kept = (await documentStore.list()).map(({ name }) => name);
  expect(documents.map((document) => kept.includes(document))).toEqual([false, true]);
});
