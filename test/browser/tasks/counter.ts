import { expect } from 'vitest';
import {
  button,
  card,
  closed,
  expectSound,
  fill,
  link,
  menu,
  onNetwork,
  pick,
  SCREENS,
  shows,
  submit,
  toast,
} from '../operator.ts';

const text = ({ amount }) => `PLN ${(Math.abs(amount) / 100).toFixed(2)}`;

onNetwork.for(SCREENS)(
  '$name: a clerk sells to a family, finds the order, refunds one ticket and exchanges another',
  async (screen, { page, visit, stage }) => {
    const [date, reference] = [`2030-02-1${1 + screen.turn}`, `Till 2/${screen.name}`];
    const stored = async () => (await stage.call('GET', `/orders?reference=${encodeURIComponent(reference)}`)).items[0];
    await visit('/', { ...screen, role: 'clerk' });
    await menu(page, 'Sell');
    await pick(page, 'From', 'myslen', 'Myślenice');
    await page.getByRole('combobox', { name: 'To' }).fill('SZCZ');
    await page.getByRole('option', { name: 'Szczawnica' }).waitFor();
    await expectSound(page, 'sell-search');
    await page.keyboard.press('Enter');
    await page.getByLabel('Date', { exact: true }).fill(date);
    await fill(page, { Adult: '2', Child: '1' });
    await button(page, 'Search').click();
    await page.getByRole('radio', { name: /08:35 – 11:10.*change at Nowy Targ, with 40 min to wait/ }).check();
    await fill(card(page, 'Journeys'), {
      Name: 'Rodzina <i>Wójcik</i>',
      'Phone or email': '+48 600 000 000',
      Reference: reference,
    });
    await expectSound(page, 'sell');
    const sell = page.getByRole('button', { name: /^Sell for/ });
    const offered = (await sell.innerText()).replace('\u00a0', ' ');
    await sell.click();
    await shows(page.locator('main'), /Order \w{8}\s+Confirmed.*Rodzina <i>Wójcik<\/i>/s);
    const { code, total, tickets } = await stored();
    expect(offered).toBe(`Sell for ${text(total)}`);
    expect(tickets.map(({ type }) => type).sort()).toEqual(['adult', 'adult', 'adult', 'adult', 'child', 'child']);

    for (const asked of [reference, `${code.slice(0, 4)} ${code.slice(4)}`.toLowerCase()]) {
      await menu(page, 'Orders');
      await page.getByLabel('Code or reference').fill(asked);
      await page.keyboard.press('Enter');
      await shows(page.getByRole('table'), code);
      if (asked === reference) await expectSound(page, 'orders');
      await page.getByRole('link', { name: code }).click();
    }

    const [child, adult] = ['child', 'adult'].map((type) =>
      tickets.find((ticket) => ticket.type === type && ticket.from === 'myslenice'),
    );
    const owed = text({ amount: Math.round(0.8 * child.price.amount) });
    await button(page, `Refund ticket ${child.id}`).click();
    await shows(page.getByRole('dialog'), owed);
    await expectSound(page, 'refund');
    await submit(page, 'Refund');
    await shows(toast(page), `Pay back ${owed}.`);

    await button(page, `Exchange ticket ${adult.id}`).click();
    await page.getByRole('radio', { name: /15:35 – 16:35/ }).check();
    await expectSound(page, 'exchange');
    await submit(page, 'Exchange');
    await closed(page);
    const after = (await stored()).tickets;
    expect(
      after
        .filter(({ status }) => status !== 'confirmed')
        .map(({ id, status }) => `${id} ${status}`)
        .sort(),
    ).toEqual([`${child.id} cancelled`, `${adult.id} exchanged`].sort());
    expect(after.at(-1)).toMatchObject({ type: 'adult', departure: `tatra-1500-${date.replaceAll('-', '')}` });
    const balance = after.at(-1).price.amount - adult.price.amount;
    await shows(
      toast(page),
      balance === 0 ? 'Nothing to pay' : `${balance > 0 ? 'pays' : 'back'} ${text({ amount: balance })}`,
    );
    await shows(card(page, 'Tickets'), /Exchanged/);
    await expectSound(page, 'order');
  },
);

onNetwork(
  'a return is sold once despite a lost answer, and never at a fare that has run out',
  async ({ page, visit, stage }) => {
    await visit('/sell', { role: 'sales' });
    await pick(page, 'From', 'krak', /^Kraków$/);
    await pick(page, 'To', 'zak', 'Zakopane');
    await page.getByLabel('Date', { exact: true }).fill('2030-02-18');
    await page.getByLabel('Return').fill('2030-02-19');
    await button(page, 'Search').click();
    for (const name of [/08:00 – 10:05/, /11:30 – 13:30/]) await page.getByRole('radio', { name }).check();
    await page.getByLabel('Reference').fill('return');
    const sell = page.getByRole('button', { name: /^Sell for/ });

    stage.service.clock.now += 11 * 60_000;
    await Promise.all([page.waitForResponse('**/journeys'), sell.click()]);
    await shows(page.getByRole('alert'), /Nothing was done: the fares were shown too long ago/);
    await page.waitForLoadState('networkidle');

    await page.route('**/orders', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await sell.click();
    await shows(page.getByRole('alert'), /may or may not be done/);
    await sell.click();
    await link(page, 'Zakopane → Kraków').waitFor();
    const { items } = await stage.call('GET', '/orders?reference=return');
    expect(items.map(({ tickets }) => tickets.length)).toEqual([2]);
  },
);
