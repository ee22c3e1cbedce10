// Lines with timetables, as an operator handles them. The clock starts at 01:00 on Tuesday, 1 January 2030, in Warsaw.
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { START, smallRoute, startService } from '../support/service.ts';
import { counter } from '../support/shop.ts';

export const DAY = 86_400_000;

/** The id of the departure that a call writes, if it writes one. */
export const writtenBy = ({ command, input }) =>
  /^(Put|Update)Item$/.test(command) ? (input.Key ?? input.Item).pk.S.match(/^departure#(.+)/)?.[1] : undefined;

export const isDepartureWrite = (call) => writtenBy(call) !== undefined && call.input.ConditionExpression !== undefined;

/** The small route with a stop X between A and B, which makes the later stops five minutes later. */
export function longerRoute(changes = {}) {
  const { stops, relations } = smallRoute();
  const later = stops.slice(1).map((stop) => ({ ...stop, minutesAfterStart: stop.minutesAfterStart + 5 }));
  return smallRoute({
    stops: [stops[0], { id: 'X', minutesAfterStart: 7 }, ...later],
    relations: [...relations, { ...relations[0], to: 'X' }],
    ...changes,
  });
}

let serial = 0;

/** Run ids are shared by all routes, so each test's get a prefix, which its helpers add and take off again. */
export function useDepot(options = {}) {
  let prefix = '';
  const bare = (text) => JSON.parse(JSON.stringify(text).replaceAll(prefix, ''));
  const depot = {
    service: undefined,
    id: (name) => prefix + name,
    bare,
    /** `departure('a', 2)` is run a's of 2 January. */
    departure: (run, day) => counter(depot.service, `${prefix}${run}-203001${String(day).padStart(2, '0')}`),
    async line(name = 'line', route = smallRoute()) {
      await depot.service.putRoute(prefix + name, route);
      return depot.lineOf(name);
    },
    lineOf(name) {
      const { service } = depot;
      const id = prefix + name;
      const path = `/v1/routes/${id}/timetable`;
      const line = {
        id,
        path,
        send: (runs, more = {}, headers?) =>
          service.admin(
            'PUT',
            path,
            { daysAhead: 2, runs: runs.map((run) => ({ ...run, id: prefix + run.id })), ...more },
            headers,
          ),
        get: async () => bare((await service.admin('GET', path)).body),
        async put(runs, more?) {
          const answer = await line.send(runs, more);
          expect(answer.status, answer.text).toBe(202);
          await service.settle();
          return line.get();
        },
        conflicts: async () => (await line.get()).conflicts.map(({ departure }) => departure),
        async departures() {
          const items = [];
          for (let cursor = ''; cursor !== undefined; ) {
            const { body } = await service.admin('GET', `/v1/departures?route=${id}&limit=100&cursor=${cursor}`);
            items.push(...body.items);
            cursor = body.next;
          }
          return bare(items);
        },
        /** Each as `a 02 08:30`: its run, its service date's day and its local time. */
        times: async () =>
          (await line.departures()).map(
            ({ id, departsAt }) => `${id.slice(0, -9)} ${id.slice(-2)} ${departsAt.slice(11, 16)}`,
          ),
        events: async () => bare((await service.admin('GET', `/v1/events?subject=timetables/${id}`)).body.items),
      };
      return line;
    },
  };
  beforeAll(async () => {
    depot.service = await startService(options);
  });
  beforeEach(() => {
    prefix = `t${serial++}_`;
    depot.service.clock.now = START;
    for (const instance of [depot.service, depot.service.solver])
      Object.assign(instance, { intercept: undefined, calls: [] });
  });
  afterAll(() => depot.service.close());
  return depot;
}
