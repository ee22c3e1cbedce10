import { expect } from 'vitest';

/** Orders through one instance of the API, with the sales key. */
export function orderDesk(api) {
  const post = (order, action, body?) => api.sales('POST', `/v1/orders/${order.id}/${action}`, body);
  const idsOf = (tickets) => tickets?.map(({ id }) => id);
  const place = (quotes, more = {}) => api.sales('POST', '/v1/orders', { quotes, ...more });
  return {
    place,
    /** One ride from A to C on each departure. Gives the order. */
    async buy(departures, { passengers, ...more } = {}) {
      const answers = await Promise.all(departures.map((departure) => departure.ask('A', 'C', { passengers })));
      const { status, body, text } = await place(
        answers.map(({ body }) => body.quote),
        more,
      );
      expect(status, text).toBe(201);
      return body;
    },
    read: async (order) => (await api.sales('GET', `/v1/orders/${order.id}`)).body,
    find: async (query) => (await api.sales('GET', `/v1/orders?${new URLSearchParams(query)}`)).body.items,
    confirm: (order) => post(order, 'confirm'),
    cancel: (order, tickets?) => post(order, 'cancel', tickets && { tickets: idsOf(tickets) }),
    exchange: (order, tickets, quotes) => post(order, 'exchange', { tickets: idsOf(tickets), quotes }),
  };
}

export const statusesOf = ({ tickets }) => tickets.map(({ status }) => status);

/** Overrides that fix the fare from A to C, in euros. */
export const fareOf = (price) => ({ overrides: [{ from: 'A', to: 'C', minPrice: price, maxPrice: price }] });

/** Fails the instance's calls from the first that matches on, as if its process had died there. */
export function dieAt(instance, matches) {
  let isDead = false;
  instance.intercept = (call, send) => {
    isDead ||= matches(call);
    return isDead ? Promise.reject(new Error('the process is dead')) : send();
  };
}

/** Every event so far, by following `next`. */
export async function allEvents(request, query = {}) {
  const items = [];
  for (let cursor = ''; ; ) {
    const { body } = await request('GET', `/v1/events?${new URLSearchParams({ ...query, cursor, limit: '100' })}`);
    if (body.items.length === 0) return items;
    items.push(...body.items);
    cursor = body.next;
  }
}
