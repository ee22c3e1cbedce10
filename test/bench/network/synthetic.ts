// A synthetic network in a service: lines of six stops that run both ways three times a day, each from a stop of another.
import { mapAtOnce } from '../../../lib/common/batches.ts';
import { startingRoute } from '../../../lib/gtfs/starting-route.ts';
import { line } from '../../network/fixtures.ts';
import { startService } from '../../support/service.ts';

const STOPS = 6;
/** Only these lines are searched. They get the market that `sync` gives; the others one that is quick to solve. */
const SEARCHED_LINES = 2;

export const stopOf = (number, call) =>
  call === 0 && number > 0 ? stopOf((number - 1) >> 1, number % 2 ? 2 : 4) : `L${number}S${call}`;

function routeOf(number, isBack) {
  const ids = Array.from({ length: STOPS }, (_, call) => stopOf(number, isBack ? STOPS - 1 - call : call));
  const plain = line(ids.map((id, i) => ({ id, name: `Town ${id}`, minutesAfterStart: 25 * i })));
  if (number >= SEARCHED_LINES) return plain;
  const fares = plain.relations.map(({ from, to, usualFare }) => ({ from, to, fare: usualFare }));
  return startingRoute({
    currency: 'EUR',
    timeZone: plain.timeZone,
    seats: 20,
    stops: plain.stops,
    fares,
    daysOnSale: 60,
  });
}

export async function startNetwork(routes, days) {
  const service = await startService();
  const send = async (path, body) => {
    const { status, text } = await service.admin('PUT', path, body);
    if (status >= 300) throw new Error(text);
  };
  await mapAtOnce(Array.from({ length: routes }), 4, async (_, r) => {
    const runs = [6, 11, 16].map((hour) => ({
      id: `r${r}-${hour}`,
      time: `${String(hour + (r % 3)).padStart(2, '0')}:${10 + ((13 * r) % 50)}`,
    }));
    await send(`/v1/routes/r${r}`, routeOf(r >> 1, r % 2));
    await send(`/v1/routes/r${r}/timetable`, { daysAhead: days, runs });
    service.calls = [];
  });
  await service.settle();
  service.solver.calls = [];
  return service;
}
