import { randomUUID } from 'node:crypto';
import { Hono } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { choicePage, errorPage, orderPage, searchPage } from './pages.js';

const HOUR_MS = 3_600_000;
const HOLD_SECONDS = 600;

/** Every item of a paged list. */
async function all(page) {
  const items = [];
  let cursor;
  do {
    const { data } = await page(cursor);
    items.push(...data.items);
    cursor = data.next;
  } while (cursor);
  return items;
}

/** When a date starts in a time zone, or an hour beside that on the days when clocks change. */
function startOf(date, timeZone) {
  const midnight = new Date(`${date}T00:00:00Z`);
  return 2 * midnight - Date.parse(`${midnight.toLocaleString('sv', { timeZone }).replace(' ', 'T')}Z`);
}

export function bookingSite(fareline) {
  const site = new Hono();
  const stops = () => all((cursor) => fareline.listStops({ cursor }));

  site.get('/', async (c) => c.html(searchPage(await stops(), (await fareline.getTerms()).data.passengerTypes)));

  site.get('/journeys', async (c) => {
    const { from, to, out, back, ...counts } = c.req.query();
    const passengers = Object.fromEntries(Object.entries(counts).map(([type, count]) => [type, Number(count)]));
    // Learning counts one shopper's repeated searches once.
    const shopper = getCookie(c, 'shopper') ?? randomUUID();
    setCookie(c, 'shopper', shopper, { httpOnly: true });
    const known = await stops();

    function journeys(from, to, date) {
      const start = startOf(date, known.find(({ id }) => id === from)?.timeZone);
      const [after, before] = [start, start + 24 * HOUR_MS].map((instant) => new Date(instant).toISOString());
      return all((cursor) => fareline.searchJourneys(null, { from, to, after, before, passengers, shopper, cursor }));
    }
    const ways = { out: await journeys(from, to, out), ...(back && { back: await journeys(to, from, back) }) };
    return c.html(choicePage(ways, known));
  });

  // The same quotes give the same order, so a second click on the button books nothing twice.
  site.post('/orders', async (c) => {
    const { out = '', back = '', name, contact } = await c.req.parseBody();
    const quotes = `${out} ${back}`.trim().split(' ');
    const { data } = await fareline.createOrder(null, { quotes, holdSeconds: HOLD_SECONDS, name, contact });
    return c.redirect(`/orders/${data.id}`, 303);
  });

  site.get('/orders/:id', async (c) => c.html(orderPage((await fareline.getOrder(c.req.param())).data, await stops())));

  // A real site calls this when its payment provider reports the payment.
  site.post('/orders/:id/pay', async (c) => {
    const { data } = await fareline.confirmOrder(c.req.param());
    return c.redirect(`/orders/${data.id}`, 303);
  });

  // A real site then pays back the ticket's `refund`. Fareline moves no money.
  site.post('/orders/:id/cancel', async (c) => {
    const { data } = await fareline.cancelOrder(c.req.param(), { tickets: [(await c.req.parseBody()).ticket] });
    return c.redirect(`/orders/${data.id}`, 303);
  });

  site.onError((error, c) => c.html(errorPage(error.response?.data?.code), error.response?.status ?? 500));
  return site;
}
