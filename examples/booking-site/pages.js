// `html` escapes whatever is put into it.
import { html } from 'hono/html';

const PROBLEMS = {
  'sold-out': 'Someone was quicker, and those seats are gone.',
  'quote-expired': 'Those fares have expired.',
  'hold-expired': 'We could not hold your seats any longer.',
  'departure-changed': 'That trip has a new time.',
  'invalid-request': 'Please check what you entered.',
};

const page = (title, body) => html`<!doctype html>
  <html lang="en">
    <meta charset="utf-8" /><meta name="viewport" content="width=device-width" /><title>${title}</title>
    <style>body { font: 1rem/1.6 system-ui; max-width: 44rem; margin: auto; padding: 1rem } label, li { display: block; margin: .5rem 0 }</style>
    <main><h1>${title}</h1>${body}</main>
  </html>`;

const price = ({ amount, currency, scale }) => `${(amount / 10 ** scale).toFixed(scale)} ${currency}`;

function trip({ from, to, boardsAt, arrivesAt }, stops) {
  const [first, last] = [from, to].map((id) => stops.find((stop) => stop.id === id) ?? { id });
  const at = (instant, { timeZone }, dateStyle) =>
    new Date(instant).toLocaleString('en-GB', { timeZone, dateStyle, timeStyle: 'short' });
  return `${at(boardsAt, first, 'medium')} ${first.name ?? from} to ${last.name ?? to} ${at(arrivesAt, last)}`;
}

export function searchPage(stops, passengerTypes) {
  const options = stops.map(({ id, name = id }) => html`<option value="${id}">${name}</option>`);
  const count = (type) =>
    html`<label>${type} <input name="${type}" type="number" min="0" value="${Number(type === 'adult')}" /></label>`;
  return page(
    'Where to?',
    html`<form action="/journeys">
      <label>From <select name="from">${options}</select></label>
      <label>To <select name="to">${options}</select></label>
      <label>Out <input name="out" type="date" required /></label>
      <label>Back <input name="back" type="date" /></label>
      ${Object.keys(passengerTypes).map(count)}
      <button>Search</button>
    </form>`,
  );
}

export function choicePage(ways, stops) {
  const onSale = Object.entries(ways).map(([way, journeys]) => [way, journeys.filter(({ available }) => available)]);
  if (onSale.some(([, journeys]) => journeys.length === 0))
    return page('Nothing is on sale then', html`<a href="/">Search again</a>`);
  const choice = (way, { rides, total }) => html`<label>
    <input type="radio" name="${way}" value="${rides.map(({ quote }) => quote).join(' ')}" required />
    ${rides.map((ride) => trip(ride, stops)).join(', then ')}: <b>${price(total)}</b>
  </label>`;
  return page(
    'Pick your trips',
    html`<form method="post" action="/orders">
      ${onSale.map(([way, journeys]) => html`<fieldset><legend>${way}</legend>${journeys.map((journey) => choice(way, journey))}</fieldset>`)}
      <label>Name <input name="name" required /></label>
      <label>Email <input name="contact" type="email" required /></label>
      <button>Hold these seats</button>
    </form>`,
  );
}

export function orderPage({ id, code, name, status, net, refunded, tickets }, stops) {
  const button = (action, label, ticket = '') =>
    html`<form method="post" action="/orders/${id}/${action}"><button name="ticket" value="${ticket}">${label}</button></form>`;
  const row = (ticket) => html`<li>
    ${trip(ticket, stops)}, ${ticket.type}, ${price(ticket.price)}: ${ticket.status}
    ${ticket.refundable && button('cancel', `Cancel for ${price(ticket.refundable)} back`, ticket.id)}
  </li>`;
  return page(
    `Order ${code} is ${status}`,
    html`<p>For ${name}. Refunded: ${price(refunded)}.</p>
      <ul>${tickets.map(row)}</ul>
      ${status === 'held' ? button('pay', `Pay ${price(net)}`) : ''}`,
  );
}

export function errorPage(code) {
  return page(PROBLEMS[code] ?? 'Something went wrong. Please try again.', html`<a href="/">Search again</a>`);
}
