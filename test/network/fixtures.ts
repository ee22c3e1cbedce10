import { expect } from 'vitest';
import { smallRoute } from '../support/service.ts';
import { DEPARTS, iso, MINUTE } from '../support/shop.ts';

/**
 * A route through these stops, an hour apart, which sells every trip at `fare` a leg while it has seats. A stop is an
 * id, or an object with one.
 */
export function line(calls, { fare = 10, sells = (_from, _to) => true, ...changes } = {}) {
  const stops = calls.map((call, i) => ({
    minutesAfterStart: 60 * i,
    ...(typeof call === 'string' ? { id: call } : call),
  }));
  const relations = stops.flatMap(({ id: from }, i) =>
    stops.slice(i + 1).flatMap(({ id: to }, legs) => {
      const price = fare * (legs + 1);
      return sells(from, to)
        ? { from, to, popularity: 1, usualFare: price, acceptance: [{ price, probability: 1 }] }
        : [];
    }),
  );
  return smallRoute({ stops, relations, demand: [{ hoursBefore: 1, perHour: 0.01 }], ...changes });
}

/** So many minutes after `DEPARTS`. */
export const at = (minutes) => iso(DEPARTS + minutes * MINUTE);

export async function depart(api, id, route, minutes, more = {}) {
  const { status, text } = await api.admin('PUT', `/v1/departures/${id}`, { route, departsAt: at(minutes), ...more });
  expect(status, text).toBeLessThan(300);
}

/** The day that begins at `DEPARTS`. */
export const askJourneys = (api, from, to, more = {}) =>
  api.sales('POST', '/v1/journeys', { from, to, after: at(0), before: at(1440), preview: true, ...more });

export async function allJourneys(api, from, to, more = {}) {
  const items = [];
  let cursor: string;
  do {
    const { status, text, body } = await askJourneys(api, from, to, { ...more, cursor });
    expect(status, text).toBe(200);
    items.push(...body.items);
    cursor = body.next;
  } while (cursor);
  return items;
}

/** Such as `d1+d2` for a change, and `(d1)` for one that is not on sale. */
export const nameOf = ({ rides, available }) => {
  const name = rides.map(({ departure }) => departure).join('+');
  return available ? name : `(${name})`;
};

export const found = async (api, from, to, more = {}) => (await allJourneys(api, from, to, more)).map(nameOf);

export async function eventsOf(api, subject) {
  const { items } = (await api.admin('GET', `/v1/events?subject=${subject}`)).body;
  return items.map(({ type, actor, change }) => ({ type, actor, ...change }));
}

/** The first write that matches is applied, and then repeated, as the SDK does when an answer is lost. */
export function repeatingOnce(api, pk) {
  api.intercept = async (call, send) => {
    if (call.command !== 'UpdateItem' || call.input.Key.pk.S !== pk) return send();
    api.intercept = undefined;
    await send();
    return send();
  };
}
