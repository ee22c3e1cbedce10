// What the service would do to departures, worked out from the timetables before and after.
import { isSame } from '../merge.ts';
import { countOf, type Days } from './days.ts';
import type { Edition } from './edition.ts';
import type { Plan } from './plan.ts';
import { type Changes, type Conflict, eachOf, type Run, type Service } from './service.ts';
import { departureOf, isBooked } from './stand-ins.ts';

interface Placed {
  readonly route: string;
  readonly run: Run;
  readonly days: Days;
}

export async function foresee(
  service: Service,
  { routes }: Plan,
  { sets, now }: Edition,
): Promise<{ departures: Changes; conflicts: Conflict[] }> {
  const [before, after] = [new Map<string, Placed>(), new Map<string, Placed>()];
  for (const { id: route, stored, daysAhead, runs } of routes) {
    const place = (run: Run, ahead: number): Placed => ({ route, run, days: sets.ofRun(run) & sets.onSale(ahead) });
    for (const run of runs) after.set(run.id, place(run, daysAhead));
    const old = stored?.timetable.value;
    for (const run of old?.runs ?? []) before.set(run.id, place(run, Number(old?.daysAhead)));
  }

  const departures = { created: 0, moved: 0, removed: 0 };
  const conflicts = new Map(
    routes
      .flatMap(({ stored }) => stored?.timetable.value.conflicts ?? [])
      .map((conflict) => [conflict.departure, conflict]),
  );
  for (const [id, { days }] of after) departures.created += countOf(days & ~(before.get(id)?.days ?? 0n));
  await eachOf(before, async ([id, was]) => {
    const is = after.get(id);
    const courseOf = ({ route, run }: Placed): unknown => [route, run.time, run.minutes, run.arrivals];
    const gone = was.days & ~(is?.days ?? 0n);
    const touched = is && isSame(courseOf(was), courseOf(is)) ? gone : was.days;
    for (const day of sets.list(touched)) {
      const departure = (await service.departures(was.route, now)).get(departureOf(id, day));
      if (!departure || departure.cancelled) continue;
      const change = gone & sets.one(day) ? 'removed' : 'moved';
      if (!isBooked(departure)) departures[change]++;
      else conflicts.set(departure.id, { departure: departure.id, reason: `it is booked, so it can't be ${change}` });
    }
  });
  return { departures, conflicts: [...conflicts.values()].sort((a, b) => (a.departure < b.departure ? -1 : 1)) };
}
