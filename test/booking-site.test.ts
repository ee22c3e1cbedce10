import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { behindGateway } from './support/http.ts';
import { fareOf } from './support/orders.ts';
import { KEYS, smallRoute } from './support/service.ts';
import { useShop } from './support/shop.ts';

const { stops, relations } = smallRoute();
const shop = useShop({
  back: smallRoute({
    stops: stops.toReversed().map(({ id }, i) => ({ id, minutesAfterStart: 10 * i })),
    relations: relations.map((relation) => ({ ...relation, from: relation.to, to: relation.from })),
  }),
});

async function startSite() {
  const gateway = await behindGateway(shop.service.api);
  const env = { FARELINE_URL: gateway.url, FARELINE_SALES_KEY: KEYS.sales, PORT: '0' };
  const site = spawn(process.execPath, ['examples/booking-site/main.js'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => site.kill() && gateway.close());
  const [line] = await Promise.race([once(site.stdout, 'data'), once(site, 'exit')]);
  const [url] = /http\S+/.exec(String(line));
  return async (path, form?) => {
    const page = await (await fetch(url + path, form && { method: 'POST', body: new URLSearchParams(form) })).text();
    expect(page).not.toContain(KEYS.sales);
    return page;
  };
}

const fieldOf = (page, name) => new RegExp(`name="${name}" value="([^"]+)"`).exec(page)[1];
const actionOf = (page) => /action="([^"]+)"/.exec(page)[1];

test("the example site sells a family's return, and takes one ticket back", async () => {
  await shop.service.admin('PUT', '/v1/settings', { passengerTypes: { child: { factor: 0.5 } } });
  // Half past midnight in Warsaw, so that only its own date finds it.
  const out = await shop.open({ departsAt: '2030-01-02T23:30:00Z', ...fareOf(30) });
  const overrides = [{ from: 'C', to: 'A', minPrice: 28, maxPrice: 28 }];
  const back = await shop.open({ route: 'back', departsAt: '2030-01-04T12:00:00Z', overrides });
  const visit = await startSite();

  expect(await visit('/')).toMatch(/<option value="C">[\s\S]+name="child"/);
  const choice = await visit('/journeys?from=A&to=C&out=2030-01-03&back=2030-01-04&adult=1&child=1');
  expect(choice).toMatch(/3 Jan 2030, 00:30 A to C 00:50: <b>45.00 EUR[\s\S]+42.00 EUR/);
  const form = {
    out: fieldOf(choice, 'out'),
    back: fieldOf(choice, 'back'),
    name: '<i>Synthetic',
    contact: 'a@example.org',
  };
  const held = await visit('/orders', form);
  expect(held).toMatch(/is held[\s\S]+&lt;i&gt;Synthetic[\s\S]+Pay 87.00 EUR/);
  expect(await visit('/orders', form)).toBe(held);

  const paid = await visit(actionOf(held), {});
  expect(await visit(actionOf(paid), { ticket: fieldOf(paid, 'ticket') })).toMatch(
    /is confirmed[\s\S]+Refunded: 30.00 EUR/,
  );
  expect([(await out.get()).body.loads, (await back.get()).body.loads]).toEqual([
    [1, 1],
    [2, 2],
  ]);
  expect(await visit('/orders/unknown')).toContain('Something went wrong');
});
