import { beforeEach, describe, expect, test } from 'vitest';
import { tagOf } from '../../lib/catalogue/catalogue.ts';
import { objectCreatedEvent } from '../release/samples.ts';
import { lambdaContext } from '../support/service.ts';
import { before, MINUTE, outcome, useShop } from '../support/shop.ts';
import { failing, fareOf, routeAt, statusOf, tableOf, touches } from './fixtures.ts';

let refit = async (_services, _stored) => {};
const shop = useShop({}, { refit: (services, stored) => refit(services, stored) });
const upload = (id, route) => shop.service.admin('PUT', `/v1/routes/${id}`, route);
const status = (id) => statusOf(shop.service, id);
const storesTable = touches('tables/', 'PutObject');
const sendsJob = ({ command }) => command === 'SendMessage';

async function recompute(id) {
  expect(outcome(await shop.service.admin('POST', `/v1/routes/${id}/recompute`))).toBe('202');
  await shop.service.settle();
}

/** Starts the waiting job, and leaves it hanging for ever once it has solved, as if its process had died. */
function crash(context = lambdaContext()) {
  const [event, doomed] = [shop.service.events.shift(), shop.service.newInstance()];
  return new Promise((resolve) => {
    before(doomed, storesTable, () => new Promise(() => resolve(event)));
    doomed.solve(event, context);
  });
}

beforeEach(async () => {
  shop.service.solver.intercept = undefined;
  await shop.service.settle();
  Object.assign(shop.service.solver, { counts: {}, calls: [] });
  shop.service.counts = {};
});

describe('events', () => {
  test('duplicate, late and reordered ones solve once and never bring an older table back', async () => {
    const { events, solver } = shop.service;
    for (const fare of [10, 11, 12]) await upload('order', routeAt(fare));
    const sent = events.splice(0).reverse();
    await Promise.all([...sent, ...sent].map((event) => solver.solve(event)));
    for (const event of sent) await solver.solve(event);
    expect(solver.counts).toEqual({ solves: 1 });
    expect(await fareOf(await shop.open({ route: 'order' }))).toBe(12);
  });

  test('a slow solve that ends after a newer one leaves the newer table', async () => {
    await upload('slow', routeAt(20));
    before(shop.service.solver, storesTable, () => shop.service.putRoute('slow', routeAt(21)));
    await shop.service.settle();
    expect(shop.service.solver.counts).toEqual({ solves: 2 });
    expect(await status('slow')).toMatchObject({ status: 'ready', readyRevision: 2 });
    expect(await fareOf(await shop.open({ route: 'slow' }))).toBe(21);
  });

  test("a deleted route's solve gives its namesake no table, and doesn't bring the route back", async () => {
    for (const isRecreated of [false, true]) {
      await upload('gone', routeAt(isRecreated ? 30 : 31));
      before(shop.service.solver, storesTable, async () => {
        await shop.service.admin('DELETE', '/v1/routes/gone');
        if (isRecreated) await upload('gone', routeAt(32));
      });
      await shop.service.solver.solve(shop.service.events.shift());
      const { readyRevision, status: state } = await status('gone');
      expect([state, readyRevision]).toEqual([isRecreated ? 'solving' : 404, undefined]);
    }
  });

  test('keys of version 1 are URL-decoded, and test events and other objects are passed over', async () => {
    const { solver, events } = shop.service;
    await solver.solve({ Service: 'Amazon S3', Event: 's3:TestEvent' });
    for (const key of ['jobs/', 'jobs/a b%.v1.job', 'jobs/small.txt', 'tables/small.v1.job'])
      await solver.solve(objectCreatedEvent(key));
    expect(solver.calls).toEqual([]);

    await upload('a_b', routeAt(40));
    events.length = 0;
    await solver.solve(objectCreatedEvent('jobs%2Fa%5Fb.v1.job'));
    expect((await status('a_b')).status).toBe('ready');
  });

  test('inputs that have a sound table are not solved again', async () => {
    await shop.service.putRoute('same', routeAt(50));
    await shop.service.putRoute('same', routeAt(50));
    await shop.service.putRoute('twin', routeAt(50));
    await recompute('same');
    expect(shop.service.solver.counts).toEqual({ solves: 1 });
    expect(await status('same')).toMatchObject({ status: 'ready', readyRevision: 2 });
  });
});

describe('failures', () => {
  test('a solve that runs out of time shows its error and keeps the last good table, until a recompute mends it', async () => {
    await shop.service.putRoute('late', routeAt(60));
    await upload('late', routeAt(61));
    await shop.service.solver.solve(shop.service.events.shift(), lambdaContext({ remainingMs: 1_000 }));
    expect(await status('late')).toMatchObject({ revision: 2, status: 'failed', error: expect.stringMatching(/time/) });
    expect(shop.service.solver.counts.failedSolves).toBe(1);
    const departure = await shop.open({ route: 'late' });
    expect(await fareOf(departure)).toBe(60);

    await recompute('late');
    expect(await status('late')).not.toHaveProperty('error');
    expect(await fareOf(departure)).toBe(61);
  });

  test("a solver that died is taken over by the job's next try", async () => {
    await upload('retried', routeAt(70));
    await shop.service.solver.solve(await crash());
    expect((await status('retried')).status).toBe('ready');
  });

  test('a solver that died for good shows as failed once its time is over', async () => {
    await upload('dead', routeAt(71));
    await crash();
    shop.service.clock.now += 14 * MINUTE;
    expect((await status('dead')).status).toBe('solving');
    shop.service.clock.now += MINUTE;
    expect(await status('dead')).toMatchObject({ status: 'failed', error: expect.stringMatching(/cut off/) });
    await status('dead');
    expect(shop.service.counts).toEqual({ failedSolves: 1 });
  });

  test('a restart resumes the solves that were cut off or waiting, and no others', async () => {
    await upload('cut', routeAt(72));
    await crash();
    await upload('waiting', routeAt(73));
    shop.service.events.length = 0;
    await shop.service.solver.schedule({ resume: true });
    expect(shop.service.jobs().filter(({ kind }) => kind === 'solve')).toHaveLength(2);
    await shop.service.settle();
    expect([(await status('cut')).status, (await status('waiting')).status]).toEqual(['ready', 'ready']);
  });

  test('a storage fault is thrown for Lambda to retry, and the third one is a failed solve', async () => {
    await upload('flaky', routeAt(80));
    const event = shop.service.events.shift();
    shop.service.solver.intercept = failing(storesTable);
    for (const expected of ['solving', 'solving', 'failed']) {
      await expect(shop.service.solver.solve(event)).rejects.toThrow('it is down');
      expect((await status('flaky')).status).toBe(expected);
    }
    expect(shop.service.solver.counts).toEqual({ failedSolves: 1 });
  });

  test('an upload whose job could not be written is solved once anyone looks', async () => {
    shop.service.intercept = failing(sendsJob);
    expect(outcome(await upload('unsent', routeAt(90)))).toBe('202');
    shop.service.intercept = undefined;
    await status('unsent');
    await shop.service.settle();
    expect((await status('unsent')).status).toBe('ready');
  });

  test('a job that was lost is sent again after a minute, once, by quotes alone', async () => {
    await upload('lost', routeAt(91));
    const departure = await shop.open({ route: 'lost' });
    shop.service.events.length = 0;
    shop.service.clock.now += MINUTE;
    await Promise.all([departure, departure.via(shop.other), departure].map(fareOf));
    expect(shop.service.events).toHaveLength(1);
    await shop.service.settle();
    expect(await fareOf(departure)).toBe(91);
  });

  test('an upload whose document could not be stored changes nothing', async () => {
    shop.service.intercept = failing(({ service }) => service === 's3');
    expect(outcome(await upload('small', routeAt(92)))).toBe('503 unavailable');
    expect(await status('small')).toMatchObject({ revision: 1, status: 'ready' });
  });
});

describe('learning', () => {
  const learning = (fare) => routeAt(fare, { learn: true });
  const learn = (fare) => (services, stored) =>
    services.catalogue.publish(stored.id, learning(fare), {
      author: 'learning',
      precondition: { ifMatch: [tagOf(stored)] },
      learningState: { watermark: fare },
    });

  test('a recompute refits a route that learns, once, and an upload does not', async () => {
    refit = learn(101);
    await shop.service.putRoute('pupil', learning(100));
    await recompute('pupil');
    await recompute('small');
    expect(await status('pupil')).toMatchObject({ revision: 2, status: 'ready', author: 'learning' });
    expect((await status('small')).revision).toBe(1);
    expect(shop.service.solver.counts).toEqual({ solves: 2 });
  });

  test("an operator's edit during a refit stands", async () => {
    await shop.service.putRoute('overruled', learning(110));
    refit = async (services, stored) => {
      await upload('overruled', learning(112));
      await learn(111)(services, stored);
    };
    await recompute('overruled');
    expect(await status('overruled')).toMatchObject({ status: 'ready', author: 'operator', route: learning(112) });
    expect((await shop.service.services.catalogue.get('overruled')).learning).toBeUndefined();
  });

  test('its state outlasts an upload and a restore, but not the route', async () => {
    const state = async () => (await shop.service.services.catalogue.get('mindful')).learning;
    refit = learn(121);
    await shop.service.putRoute('mindful', learning(120));
    await recompute('mindful');
    await upload('mindful', learning(122));
    await shop.service.admin('POST', '/v1/routes/mindful/revisions/1/restore');
    expect(await state()).toEqual({ revision: 2, state: { watermark: 121 } });
    await shop.service.admin('DELETE', '/v1/routes/mindful');
    await upload('mindful', learning(120));
    expect(await state()).toBeUndefined();
  });

  test('a refit that fails is counted, and the table is still checked', async () => {
    refit = () => Promise.reject(new Error('no fit'));
    await shop.service.putRoute('unfit', learning(130));
    await (await tableOf(shop.service, 'unfit')).missing();
    await recompute('unfit');
    expect(shop.service.solver.counts).toEqual({ solves: 2, failedRefits: 1 });
  });
});

test('the schedule starts one job for each route, also past one that fails', async () => {
  for (let i = 0; i < 26; i++) await upload(`many${i}`, routeAt(1));
  shop.service.events.length = 0;
  const { items } = (await shop.service.admin('GET', '/v1/routes?limit=100')).body;
  shop.service.events.length = 0;
  shop.service.solver.intercept = failing((call) => sendsJob(call) && call.input.MessageBody.includes('"many0"'));
  await expect(shop.service.solver.schedule({ 'detail-type': 'Scheduled Event' })).rejects.toThrow(
    'for 1 of the routes',
  );
  const ids = shop.service.jobs().flatMap(({ kind, id }) => (kind === 'solve' ? [id] : []));
  expect(ids.sort()).toEqual(items.flatMap(({ id }) => (id === 'many0' ? [] : [id])).sort());
});
