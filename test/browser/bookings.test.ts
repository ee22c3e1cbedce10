import { expect } from 'vitest';
import { smallRoute } from '../support/service.ts';
import { button, closed, focused, shows, submit, test } from './operator.ts';

/** Nobody else asks, so a seat from A to C always costs half of the most that anyone pays: 20. */
const quietRoute = (changes = {}) => smallRoute({ demand: [{ hoursBefore: 1, perHour: 0 }], ...changes });

const bookings = (page) => page.getByRole('region', { name: 'Bookings' });

async function tabTo(page, name) {
  for (let presses = 0; presses < 30; presses++) {
    await page.keyboard.press('Tab');
    if ((await page.evaluate(() => document.activeElement.textContent)) === name) return;
  }
  throw new Error(`The Tab key does not reach "${name}".`);
}

test('a booking at the current fare is made and cancelled by keyboard alone', async ({ page, visit, given }) => {
  const read = await given('keys', quietRoute());
  await visit('/departures/keys');
  await bookings(page).getByText('No bookings yet').waitFor();
  await tabTo(page, 'New booking');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  for (const key of ['Tab', 'Tab', '2']) await page.keyboard.press(key);
  await shows(page.getByRole('dialog'), /€20.00 a seat\s+€40.00 in all/);
  await page.keyboard.press('Enter');
  await shows(bookings(page), /A → C.*Confirmed\s+2\s+€40.00/s);
  await shows(page.getByRole('region', { name: 'Seats sold on each leg' }), /A → B\s+2 of 3/);
  await shows(focused(page), 'New booking');

  await tabTo(page, 'Cancel');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await tabTo(page, 'Cancel booking');
  await page.keyboard.press('Enter');
  await shows(bookings(page), /Cancelled/);
  await shows(focused(page), 'Bookings');
  expect((await read()).loads).toEqual([0, 0]);
});

test.for([
  ['JPY', '1200', 1200, '¥1,200'],
  ['EUR', '1,15', 115, '€1.15'],
  ['KWD', '1.005', 1005, 'KWD 1.005'],
])("the operator's own price is exact in %s", async ([currency, typed, amount, shown], { page, visit, given }) => {
  const read = await given(currency, quietRoute({ currency }), { closed: true });
  await visit(`/departures/${currency}`);
  await button(page, 'New booking').click();
  await shows(page.getByRole('dialog'), /Sales are closed/);
  await page.getByLabel('My own price').check();
  await submit(page, 'Book', { 'Price per seat': typed });
  await shows(bookings(page), shown);
  expect((await read()).revenue.amount).toBe(amount);
});

test.for(['Current fare', 'My own price'])(
  '%s books once, despite a double click and a lost answer',
  async (way, { page, visit, given }) => {
    const id = way.replaceAll(' ', '-');
    const read = await given(id, quietRoute());
    await visit(`/departures/${id}`);
    await button(page, 'New booking').click();
    await page.getByText('in all').waitFor();
    await page.getByLabel(way).check();
    if (way === 'My own price') await page.getByLabel('Price per seat').fill('5');
    let posts = 0;
    await page.route('**/bookings', async (route) => {
      const response = await route.fetch();
      await (posts++ === 0 ? route.abort() : route.fulfill({ response }));
    });
    await button(page, 'Book').evaluate((book) => [book.click(), book.click()]);
    await shows(page.getByRole('alert'), /may or may not be made/);
    expect(await page.getByRole('dialog').getByLabel('Seats').isDisabled()).toBe(true);
    await submit(page, 'Send again');
    await closed(page);
    expect(posts).toBe(2);
    expect((await read('/bookings')).items).toHaveLength(1);
  },
);

test('a fare that has moved since it was shown is not booked unseen', async ({ page, visit, given, stage }) => {
  const read = await given('moved', quietRoute());
  await visit('/departures/moved');
  await button(page, 'New booking').click();
  await page.getByText('€20.00 in all').waitFor();
  await stage.call('PATCH', '/departures/moved', { overrides: [{ from: 'A', to: 'C', minPrice: 30 }] });
  await submit(page, 'Book');
  await shows(page.getByRole('alert'), /the fare is now €30.00/);
  expect((await read()).loads).toEqual([0, 0]);
  await page.getByText('€30.00 a seat').waitFor();
  await submit(page, 'Book');
  await shows(bookings(page), /€30.00/);
});

test('bookings come in pages, can be found by reference, and never pass the seats', async ({
  page,
  visit,
  given,
  stage,
}) => {
  await given('many', quietRoute({ vehicle: { seats: 21 } }));
  const price = { amount: 100, currency: 'EUR', scale: 2 };
  for (let i = 0; i < 21; i++) {
    await stage.call('POST', '/departures/many/bookings', {
      key: `${i}`,
      from: 'A',
      to: 'B',
      seats: 1,
      price,
      reference: `R&${i}`,
    });
  }
  await visit('/departures/many');
  await button(page, 'Next').click();
  await shows(bookings(page).locator('tbody'), /^A → B\s+R&0\s/);
  await page.getByLabel('Find by reference').fill('R&7');
  await button(page, 'Find').click();
  await shows(bookings(page).locator('tbody'), /^A → B\s+R&7\s/);

  await button(page, 'New booking').click();
  await page.getByLabel('My own price').check();
  await submit(page, 'Book', { 'Price per seat': '0' });
  await shows(page.getByRole('alert'), /room|seat/);
  await button(page, 'Book').waitFor();
});
