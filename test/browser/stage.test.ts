// The same handler behind a gateway with a stage prefix. Its solver runs only when the test says so.
import { createServer } from 'node:http';
import { expect } from 'vitest';
import { gateway } from '../../infra/local/gateway.ts';
import { closeServer, listenOnLoopback } from '../../infra/local/loopback.ts';
import { KEYS, smallRoute, startService } from '../support/service.ts';
import { openTab, signIn } from './chromium.ts';
import { button, shows, submit, test } from './operator.ts';

test.for(['/console', '/console/'])(
  'at /live%s, an empty service is taken to its first fares',
  async (path, { browser, onTestFinished }) => {
    const service = await startService();
    const server = createServer(gateway(service.api, '/live'));
    onTestFinished(() => closeServer(server).then(service.close));
    const root = `${await listenOnLoopback(server)}/live`;
    const { page, faults } = await openTab(browser, root);
    const main = page.locator('main');

    await page.goto(root + path);
    await signIn(page, KEYS.admin);
    await page.getByRole('link', { name: 'Upload one first' }).click();
    await button(page, 'Upload route').click();
    await submit(page, 'Upload', { 'Route id': 'first', 'Route JSON': JSON.stringify(smallRoute()) });
    await shows(main, /Solving.*no fares until it is ready/s);
    await page.getByRole('link', { name: 'View departures' }).click();
    await shows(main, /No upcoming departures/);
    await button(page, 'New departure').click();
    await submit(page, 'Create departure', { 'Departs at': '2030-01-03T08:00' });
    await shows(main, /route "first" is being solved/);

    await service.settle();
    await shows(main, /Why this fare: A → B.*Opportunity cost/s);
    expect(faults).toEqual([]);
  },
);

test('a departure is flagged once it has been on sale for long without selling', async ({
  browser,
  onTestFinished,
}) => {
  const service = await startService();
  const server = createServer(gateway(service.api, '/live'));
  onTestFinished(() => closeServer(server).then(service.close));
  const root = `${await listenOnLoopback(server)}/live`;
  await service.putRoute('busy', smallRoute({ vehicle: { seats: 20 }, demand: [{ hoursBefore: 100, perHour: 1 }] }));
  const departsAt = new Date(service.clock.now + 100 * 3_600_000).toISOString();
  await service.admin('PUT', '/v1/departures/unsold', { route: 'busy', departsAt });
  service.clock.now += 50 * 3_600_000;

  const { page } = await openTab(browser, root);
  await page.goto(`${root}/console`);
  await signIn(page, KEYS.admin);
  await shows(page.locator('tbody tr'), /unsold\s+On sale\s+0%.*Far behind\s+€0.00/s);
});
