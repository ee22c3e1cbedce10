// What the service would do to departures, worked out from the timetables before and after.
import { serviceStart } from '../../route/local-time.ts';
import { parseTime } from '../../text/clock.ts';
import { departureId, runAndDay, timeOn } from '../../timetables/runs.ts';
import type { Run } from '../../timetables/timetable.ts';
import { isSame } from '../merge.ts';
import { countOf, type Days } from './days.ts';
import type { Edition } from './edition.ts';
import type { Plan } from './plan.ts';
import { type Changes, type Conflict, type Departure, eachOf, type Service } from './service.ts';
import { isBooked } from './stand-ins.ts';

interface Placed {
  readonly route: string;
  readonly timeZone: string;
  readonly run: Run;
  readonly days: Days;
}

const startOn = (timeZone: string, run: Run, day: number): number =>
  serviceStart(timeZone, day) + 1000 * Number(parseTime(timeOn(run, day)));

const courseOn = ({ route, timeZone, run }: Placed, day: number): unknown => [
  route,
  startOn(timeZone, run, day),
  run.minutes,
  run.arrivals,
];

const courseOf = ({ route, departsAt, minutes, arrivals }: Departure): unknown => [
  route,
  Date.parse(departsAt),
  minutes,
  arrivals,
];

export async function foresee(
  service: Service,
  { routes }: Plan,
  { sets, now }: Edition,
): Promise<{ departures: Changes; conflicts: Conflict[] }> {
  const [before, after] = [new Map<string, Placed>(), new Map<string, Placed>()];
  const conflicts = new Map<string, Conflict>();
  for (const { id: route, stored, daysAhead, runs, memory } of routes) {
    const place = (run: Run, ahead: number, { outline: { timeZone } } = memory): Placed => {
      const lastNight = startOn(timeZone, run, sets.today - 1) > now ? sets.one(sets.today - 1) : 0n;
      return { route, timeZone, run, days: sets.ofRun(run) & (lastNight | sets.onSale(ahead)) };
    };
    for (const run of runs) after.set(run.id, place(run, daysAhead));
    if (!stored) continue;
    const old = stored.timetable.value;
    for (const run of old.runs) before.set(run.id, place(run, old.daysAhead, stored.memory));
    for (const conflict of await service.conflicts(route, old)) conflicts.set(conflict.departure, conflict);
  }

  const departures = { created: 0, moved: 0, removed: 0 };
  for (const [id, { days }] of after) departures.created += countOf(days & ~(before.get(id)?.days ?? 0n));
  await eachOf(conflicts.keys(), async (id) => {
    const { run = '', day = 0 } = runAndDay(id) ?? {};
    const [was, is] = [before, after]
      .map((runs) => runs.get(run))
      .map((placed) => (placed && placed.days & sets.one(day) ? courseOn(placed, day) : undefined));
    if (!is || isSame(was, is)) return;
    if (!was) departures.created--;
    const departure = await service.find<Departure>(`/v1/departures/${id}`);
    if (departure && isSame(courseOf(departure.value), is)) conflicts.delete(id);
  });
  await eachOf(before, async ([id, was]) => {
    const is = after.get(id);
    const gone = was.days & ~(is?.days ?? 0n);
    for (const day of sets.list(is && isSame({ ...was, days: 0 }, { ...is, days: 0 }) ? gone : was.days)) {
      const next = is && !(gone & sets.one(day)) ? courseOn(is, day) : undefined;
      if (isSame(courseOn(was, day), next)) continue;
      const departure = (await service.departures(was.route, now)).get(departureId(id, day));
      if (!departure || departure.cancelled || isSame(courseOf(departure), next)) continue;
      const change = next ? 'moved' : 'removed';
      if (!isBooked(departure)) departures[change]++;
      else conflicts.set(departure.id, { departure: departure.id, reason: `it is booked, so it can't be ${change}` });
    }
  });
  return { departures, conflicts: [...conflicts.values()].sort((a, b) => (a.departure < b.departure ? -1 : 1)) };
}
