// A run starts at another time from a date on. It stays one run, so its departures keep their ids and their bookings.

import { show } from '../common/input-error.ts';
import type { Edit } from '../common/precondition.ts';
import { Refusal } from '../common/refusal.ts';
import { validate } from '../common/validate.ts';
import { loadsAt, wasBooked } from '../sales/bookings/ledger.ts';
import { dayOf } from '../text/clock.ts';
import { decide, following } from './decide.ts';
import { editTimetable, findTimetable, noTimetable } from './edit.ts';
import { coursesOf, daysIn, departureId, LATEST_START_DAYS, timeOn, todayIn } from './runs.ts';
import type { TimetableServices } from './services.ts';
import { type Retiming, type Run, type Timetable, timetableSchema } from './timetable.ts';

/** A departure that keeps its time until the operator settles its conflict. */
export interface BookedDeparture {
  readonly departure: string;
  readonly departsAt: string;
  readonly newDepartsAt: string;
  /** On its fullest leg. */
  readonly seats: number;
}

/** Later retimings give way to it, and those that are over are forgotten. */
function retimed(run: Run, { from, time }: Retiming, earliest: number): Run {
  const { retimed: all = [], ...rest } = run;
  const earlier = all.filter((retiming) => retiming.from < from);
  const inForce = earlier.findLastIndex((retiming) => dayOf(retiming.from) <= earliest);
  const kept = earlier.slice(Math.max(0, inForce));
  if (timeOn({ ...rest, retimed: kept }, dayOf(from)) !== time) kept.push({ from, time });
  return kept.length > 0 ? { ...rest, retimed: kept } : rest;
}

export async function retimeRun(
  services: TimetableServices,
  { route: id, run: runId, preview, ...retiming }: Retiming & { route: string; run: string; preview?: boolean },
  editor: Edit,
): Promise<BookedDeparture[]> {
  const [route, stored] = await Promise.all([services.catalogue.get(id), findTimetable(services, id)]);
  if (!stored) throw noTimetable(id);
  const earliest = todayIn(route.route.timeZone, services.now()) - LATEST_START_DAYS;
  const runIn = (timetable: Timetable | undefined): Run => {
    const run = timetable?.runs.find((run) => run.id === runId);
    if (!run) throw new Refusal('not-found', `the timetable of route ${show(id)} has no run ${show(runId)}`);
    return retimed(run, retiming, earliest);
  };

  const courseOn = coursesOf(runIn(stored.timetable), route);
  const days = daysIn({ first: Math.max(earliest, dayOf(retiming.from)), last: stored.record.through });
  const found = await services.departures.getAll(days.map((day) => departureId(runId, day)));
  if (!preview) {
    await editTimetable(services, id, editor, (current) => {
      const run = runIn(current);
      const runs = current?.runs.map((other) => (other.id === runId ? run : other));
      return validate(timetableSchema, { ...current, runs });
    });
  }

  return found.flatMap((departure, i) => {
    const [said, now] = [courseOn(days[i]), services.now()];
    if (!departure || !said || !wasBooked(departure.ledger) || !decide(departure, { said }, now).conflict) return [];
    const [{ departsAt }, { departsAt: newDepartsAt }] = [departure.settings, following(departure, said)];
    if (Date.parse(departsAt) === Date.parse(newDepartsAt)) return [];
    return { departure: departure.id, departsAt, newDepartsAt, seats: Math.max(...loadsAt(departure.ledger, now)) };
  });
}
