// A conflict is a job's dispute, judged against the departure as it now stands. So whatever edit settles one takes it
// off the list by that same write.

import { show } from '../common/input-error.ts';
import type { Page, PageRequest } from '../common/page.ts';
import { Refusal } from '../common/refusal.ts';
import { localIso } from '../route/local-time.ts';
import type { Departure } from '../sales/departures/departure.ts';
import { departureEvent, patchDeparture } from '../sales/departures/edit.ts';
import { getDeparture } from '../sales/departures/find.ts';
import { revised } from '../sales/departures/plan.ts';
import type { Course } from '../sales/departures/stamp.ts';
import { randomNonce } from '../sales/nonce.ts';
import { dayOf } from '../text/clock.ts';
import { type ConflictKind, decide, differences, following, markOf, withParts } from './decide.ts';
import { LATEST_START_DAYS, runAndDay, todayIn } from './runs.ts';
import type { Dispute, TimetableServices } from './services.ts';
import { orLater, wake } from './work.ts';

export interface Conflict {
  readonly departure: string;
  /** These two are the departure's own. */
  readonly route: string;
  readonly departsAt: string;
  readonly kind: ConflictKind;
  readonly reason: string;
  /** What the timetable says, unless it has no such departure. */
  readonly timetable?: Course;
}

export interface ConflictQuery extends PageRequest {
  /** Whose timetable it is. */
  readonly route?: string;
  /** Service dates, both included. */
  readonly from?: string;
  readonly to?: string;
}

const LAST_DATE = '9999-12-31';

function reasonOf(departure: Departure, kind: ConflictKind, { said, obstacle, timeZone }: Dispute): string {
  if (kind === 'foreign') return 'It was made by hand, and has the id that the timetable would give its own departure.';
  if (!said) return 'It has been booked, but the timetable no longer has it.';
  const { settings } = departure;
  const [was, is] = [settings, said].map(({ departsAt }) =>
    localIso(timeZone, Date.parse(departsAt)).replace('T', ' '),
  );
  const fromChar = was.slice(0, 10) === is.slice(0, 10) ? 11 : 0;
  const words = {
    route: `puts it on route ${show(said.route)}`,
    start: `starts it at ${is.slice(fromChar, 16)}, not ${was.slice(fromChar, 16)}`,
    times: 'gives it other times at its stops',
    demand: 'expects another demand',
  };
  const wishes = differences(following(departure, said), settings).map((part) => words[part]);
  const wish = `the timetable now ${wishes.join(' and ') || 'gives it other stops'}`;
  return obstacle
    ? `It has settings that no longer fit (${obstacle}), as ${wish}.`
    : `It has been booked, but ${wish}.`;
}

function judge(dispute: Dispute | undefined, departure: Departure | undefined, now: number): Conflict | undefined {
  if (!dispute || !departure) return undefined;
  const { write, conflict } = decide(departure, dispute, now);
  // One that could follow now has not done so yet.
  const kind = conflict ?? (write && write.action !== 'restamp' && (dispute.said ? 'changed' : 'removed'));
  if (!kind) return undefined;
  const { route, departsAt } = departure.settings;
  const reason = reasonOf(departure, kind, dispute);
  return { departure: departure.id, route, departsAt, kind, reason, timetable: dispute.said };
}

/** Of departures that have been read, by their ids. It costs one small query. */
export async function conflictsAmong(
  { timetables, now }: TimetableServices,
  departures: readonly Departure[],
): Promise<Map<string, Conflict>> {
  const disputes = await timetables.disputes.of(departures.map(({ id }) => id));
  const conflicts = departures.flatMap((departure) => judge(disputes.get(departure.id), departure, now()) ?? []);
  return new Map(conflicts.map((conflict) => [conflict.departure, conflict]));
}

/** By service date. A page may be short and still have a next. */
export async function listConflicts(
  { timetables, departures, now }: TimetableServices,
  { from, to = LAST_DATE, ...query }: ConflictQuery,
): Promise<Page<Conflict>> {
  const first = Math.max(from ? dayOf(from) : 0, todayIn('UTC', now()) - LATEST_START_DAYS - 1);
  const { items, next } = await timetables.disputes.list({ ...query, first, last: dayOf(to) });
  const found = await departures.getAll(items.map(({ departure }) => departure));
  return { items: items.flatMap((dispute, i) => judge(dispute, found[i], now()) ?? []), next };
}

/** Edits a departure as its timetable says. Gives the parts that are then the timetable's again. */
async function follow(services: TimetableServices, departure: Departure, said: Course | undefined, actor: string) {
  const { id, settings } = departure;
  if (!said) {
    const remedy = 'cancel it, which moves or refunds its passengers';
    throw new Refusal('seats-in-use', `departure ${show(id)} has been booked, so it can't be removed; ${remedy}`);
  }
  const parts = differences(following(departure, said), settings);
  // The operator's own stop times were for other stops.
  if (parts.includes('route')) parts.push('times');
  const { route, departsAt, minutes, arrivals, demandFactor = null } = said;
  const patches = { route: { route }, start: { departsAt }, times: { minutes, arrivals }, demand: { demandFactor } };
  await patchDeparture(services, id, Object.assign({}, ...parts.map((part) => patches[part])), { actor });
  return parts;
}

/** Does nothing to a departure that is in no conflict, so it can be repeated. */
export async function settleConflict(
  services: TimetableServices,
  id: string,
  { choice, actor }: { choice: 'follow' | 'keep'; actor: string },
): Promise<void> {
  const [departure, disputes] = await Promise.all([getDeparture(services, id), services.timetables.disputes.of([id])]);
  const [dispute, run] = [disputes.get(id), runAndDay(id)?.run];
  if (!dispute || run === undefined || !judge(dispute, departure, services.now())) return;
  const { said } = dispute;
  const followed = choice === 'follow' && (await follow(services, departure, said, actor));

  await services.contention.settle(id, async () => {
    const stored = await getDeparture(services, id);
    const edit = { edition: randomNonce(services), at: services.now(), actor };
    const stamp = stored.timetable ?? {};
    const timetable =
      followed && said
        ? { ...stamp, given: withParts(stamp.given ?? said, said, followed), kept: undefined }
        : { ...stamp, kept: markOf(said) };
    if (JSON.stringify(timetable) === JSON.stringify(stored.timetable)) return true;
    const event = departureEvent('settled', id, edit, {}, { choice });
    return (await services.departures.edit(stored, revised(edit, stored, { timetable }), { event })) || undefined;
  });
  // The job drops the dispute, and sees to it if the timetable has changed again meanwhile.
  await orLater(services, dispute.route, wake(services, dispute.route, [run]));
}
