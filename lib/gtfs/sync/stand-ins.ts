// A booked departure stays when its date passes to another run of about the same time. That run must then leave the
// date out, or one vehicle's seats would be sold twice.
import { departureId, runAndDay } from '../../timetables/runs.ts';
import type { Edition } from './edition.ts';
import { type KnownRun, type Match, neighbours } from './match.ts';
import { type Departure, eachOf, type Service } from './service.ts';

export const isBooked = ({ loads, cancelled }: Departure): boolean => !cancelled && loads.some((load) => load > 0);

/** Takes those dates from the matches, and gives the departures that stand in on them. */
export async function withholdDates(
  service: Service,
  { sets, now }: Edition,
  matches: readonly Match[],
  known: readonly KnownRun[],
): Promise<Map<Match, string[]>> {
  const kept = new Map(matches.map((match) => [match.known, match.days]));
  const lost = (run: KnownRun): bigint => run.days & sets.coming & ~(kept.get(run) ?? 0n);
  const near = neighbours(known.filter((run) => lost(run) !== 0n));
  const standIns = new Map<Match, string[]>();
  const used = new Set(known.flatMap(({ given }) => given.standIns ?? []));

  await eachOf(matches, async (match) => {
    const ids: string[] = [];
    const withhold = (id: string, day: number): void => {
      match.days &= ~sets.one(day);
      used.add(id);
      standIns.set(match, ids);
      ids.push(id);
    };
    // The operator may have settled one by retiming it, and then it still is that day's vehicle.
    for (const id of match.known?.given.standIns ?? []) {
      const departure = await service.find<Departure>(`/v1/departures/${id}`);
      if (departure && !departure.value.cancelled) withhold(id, Number(runAndDay(id)?.day));
    }
    const gained = (): bigint => match.days & ~(match.known?.days ?? 0n);
    for (const other of gained() === 0n ? [] : near(match)) {
      for (const day of sets.list(gained() & lost(other))) {
        const id = departureId(other.given.run.id, day);
        const departure = (await service.departures(other.route.id, now)).get(id);
        if (departure && isBooked(departure) && !used.has(id)) withhold(id, day);
      }
    }
  });
  return standIns;
}
