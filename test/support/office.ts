import { START } from './service.ts';
import { euros, HOUR, iso } from './shop.ts';

export const inHours = (hours) => iso(START + hours * HOUR);

/** Departures by id, with the admin key. */
export function officeDesk({ admin }) {
  let keys = 0;
  return {
    get: async (path) => (await admin('GET', `/v1${path}`)).body,
    put: (id, route, hours, settings = {}) =>
      admin('PUT', `/v1/departures/${id}`, { route, departsAt: inHours(hours), ...settings }),
    sell: (id, from, to, seats) =>
      admin('POST', `/v1/departures/${id}/bookings`, { key: `${keys++}`, from, to, seats, price: euros(1000) }),
  };
}
