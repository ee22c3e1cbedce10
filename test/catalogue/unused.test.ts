import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { hashOf } from '../../lib/catalogue/record.ts';
import { removeUnused } from '../../lib/catalogue/unused.ts';
import { NETWORK_JOB } from '../../lib/network/records.ts';
import { START } from '../support/service.ts';
import { HOUR, useShop } from '../support/shop.ts';
import { routeAt } from './fixtures.ts';

const shop = useShop();
const DAY = 24 * HOUR;
const namesIn = async (store) => (await store.list()).map(({ name }) => name).filter((name) => name !== 'unused');

async function nightOf(day) {
  shop.service.clock.now = START + day * DAY;
  await shop.service.services.jobQueue.send(NETWORK_JOB);
  await shop.service.settle();
  const { documentStore, tableStore } = shop.service.solver.services.solving;
  return { documents: (await namesIn(documentStore)).length, tables: (await namesIn(tableStore)).length };
}

test('what no route names goes once no backup names it either, and every revision can still be restored', async () => {
  const { service } = shop;
  // Besides `small`: two revisions, a deleted route, and a deleted one whose document another route shares.
  for (const [id, fare] of [
    ['kept', 1],
    ['kept', 2],
    ['gone', 3],
    ['twin', 2],
  ])
    await service.putRoute(id, routeAt(fare));
  for (const id of ['gone', 'twin']) await service.admin('DELETE', `/v1/routes/${id}`);
  expect(await nightOf(0)).toEqual({ documents: 4, tables: 4 });
  expect(await nightOf(36)).toEqual({ documents: 4, tables: 4 });
  expect(await nightOf(38)).toEqual({ documents: 3, tables: 2 });

  const api = service.newInstance();
  const fareOf = async () =>
    (await api.services.tables.pricer('kept')).offer({ from: 'A', to: 'C', hoursBefore: 1 }).price;
  expect(await fareOf()).toBe(2);
  await api.admin('POST', '/v1/routes/kept/revisions/1/restore');
  await service.settle();
  service.clock.now += 30_000;
  expect(await fareOf()).toBe(1);
});

test('the wait starts anew for an object that was used, or written, in between', async () => {
  const { store } = shop.service.solver.services.network.mapKeeper;
  const [idle, used, written] = ['idle', 'used', 'written'].map(hashOf);
  for (const name of [idle, used, written]) await store.put(name, Buffer.from('{}'));
  await removeUnused(store, new Set(), 0);
  // S3 tells the time in whole seconds.
  await sleep(1_000);
  await store.put(written, Buffer.from('{}'));
  await removeUnused(store, new Set([used]), 20 * DAY);
  await removeUnused(store, new Set(), 38 * DAY);
  expect(await namesIn(store)).toEqual([used, written].sort());
});
