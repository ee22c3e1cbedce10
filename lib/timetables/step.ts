// One step of the job: some runs on some dates. It reads their departures, decides, and writes each on condition of
// what it read. So it can be repeated, and whoever comes in between only makes it decide again.
import { isDeepStrictEqual } from 'node:util';
import type { StoredRoute } from '../catalogue/catalogue.ts';
import { shapeOf } from '../catalogue/record.ts';
import { mapAtOnce } from '../common/batches.ts';
import { InputError } from '../common/input-error.ts';
import type { Route } from '../route/schema.ts';
import { emptyLedger } from '../sales/bookings/ledger.ts';
import { type Departure, type DepartureSettings, isDeleted } from '../sales/departures/departure.ts';
import { copiedFrom, newDeparture, revised } from '../sales/departures/plan.ts';
import { carriedOver, checkSettings, merge } from '../sales/departures/settings.ts';
import type { TimetableStamp } from '../sales/departures/stamp.ts';
import { randomNonce } from '../sales/nonce.ts';
import { ownership } from './claims.ts';
import { decide, type Slot, type Write } from './decide.ts';
import { release } from './edit.ts';
import { type Changes, NO_CHANGES, type Step } from './record.ts';
import { coursesOf, daysIn, departureId } from './runs.ts';
import type { Dispute, TimetableServices } from './services.ts';
import type { Run } from './timetable.ts';
import { wake } from './work.ts';

const AT_ONCE = 25;
/** Of the operator's settings that a removed departure keeps, in case its run comes back. */
const MOST_EDITED_CHARACTERS = 100_000;

/** A timetable as its job finds it. Once its route is deleted, it has no runs. */
export interface Plan {
  readonly id: string;
  readonly route?: StoredRoute;
  readonly runs: readonly Run[];
  readonly today: number;
  /** The last date on sale. */
  readonly until: number;
}

interface Place extends Slot {
  readonly id: string;
  readonly run: string;
}

export const runsOf = (plan: Plan, step: Step): string[] => step.runs ?? plan.runs.map(({ id }) => id);

function placesOf({ route, runs, today, until }: Plan, ids: readonly string[], days: number[], now: number): Place[] {
  const [byId, shape] = [new Map(runs.map((run) => [run.id, run])), route && shapeOf(route.route)];
  return ids.flatMap((id) => {
    const run = byId.get(id);
    const courseOn = run && route && coursesOf(run, route);
    return days.map((day): Place => {
      const said = courseOn?.(day);
      const isPast = day < today && !(said && Date.parse(said.departsAt) > now);
      const outside = day > until ? 'beyond' : isPast ? 'past' : undefined;
      return { id: departureId(id, day), run: id, said, shape, outside };
    });
  });
}

/** The settings among the stops of this route, or else why what the operator has set can't stay there. */
function fitted(settings: DepartureSettings, route: Route): DepartureSettings | string {
  const { overrides } = carriedOver(settings, [], shapeOf(route).stopIds);
  const next = merge(settings, { overrides });
  try {
    checkSettings(route, next, { overrides });
    return next;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.split('\n')[0];
  }
}

class Round {
  private readonly fresh: Departure[] = [];
  private readonly edits: { id: string; send: () => Promise<boolean> }[] = [];

  constructor(
    private readonly services: TimetableServices,
    private readonly plan: Plan,
    private readonly step: Step,
  ) {}

  /** Prepares a write. Gives the obstacle if there is one. */
  add({ id }: Place, stored: Departure | undefined, write: Write): string | undefined {
    const { departures, now } = this.services;
    const edit = { edition: randomNonce(this.services), at: now() };
    const by = (did: keyof Changes): TimetableStamp => ({ at: edit.at, last: [this.step.nonce, did] });
    if (write.action === 'remove') {
      const { settings, timetable: { given } = {} } = stored as Departure;
      const keeps = !isDeepStrictEqual(settings, given) && JSON.stringify(settings).length <= MOST_EDITED_CHARACTERS;
      const marked = {
        ...(stored as Departure),
        timetable: { ...by('removed'), given, ...(keeps && { edited: settings }) },
      };
      this.edits.push({ id, send: () => departures.delete(marked, { by: 'timetable' }) });
      return undefined;
    }

    const { given } = write;
    const route = this.plan.route as StoredRoute;
    if (!stored) {
      const own = write.settings === given ? given : fitted(write.settings, route.route);
      const settings = typeof own === 'string' ? merge(given, { closed: write.settings.closed }) : own;
      this.fresh.push(newDeparture(edit, route, { id, settings, timetable: { ...by('created'), given } }));
      return undefined;
    }
    if (write.action === 'restamp') {
      const next = revised(edit, stored, { timetable: { ...stored.timetable, given } });
      this.edits.push({ id, send: () => departures.edit(stored, next) });
      return undefined;
    }

    const copied = write.settings.route === route.id ? copiedFrom(route, write.settings) : undefined;
    const isReshaped = copied && !isDeepStrictEqual(copied.shape, stored.shape);
    const settings = isReshaped ? fitted(write.settings, route.route) : write.settings;
    if (typeof settings === 'string') return settings;
    const version = stored.ledger.version + 1;
    const ledger = isReshaped
      ? { ...emptyLedger(copied.shape.stopIds.length - 1), version, watermark: version }
      : stored.ledger;
    const next = revised(edit, stored, { ...copied, settings, ledger, timetable: { ...by('moved'), given } });
    this.edits.push({ id, send: () => departures.edit(stored, next, { unbooked: true }) });
    return undefined;
  }

  /** Gives the ids of those whose condition failed. */
  async send(): Promise<Set<string>> {
    const edited = await mapAtOnce(this.edits, AT_ONCE, ({ send }) => send());
    const made =
      this.fresh.length > 0 ? await this.services.departures.create(this.fresh, { unlessDeleted: true }) : [];
    const written = [...edited, ...made];
    return new Set([...this.edits, ...this.fresh].flatMap(({ id }, i) => (written[i] ? [] : id)));
  }
}

const COUNTED = { create: 'created', move: 'moved', remove: 'removed', restamp: undefined } as const;

/** Gives the places that have to be decided again, and notes in `done` what this step has done to the others. */
async function applyOnce(
  services: TimetableServices,
  plan: Plan,
  step: Step,
  places: readonly Place[],
  done: Map<string, keyof Changes>,
): Promise<Place[]> {
  const { departures, timetables, now } = services;
  const found = await departures.find(places.map(({ id }) => id));
  const taken = places.filter((_, i) => found[i]);
  // After the departures, so that what the job of a run's new route has written is never undone.
  const [{ elsewhere }, disputes] = await Promise.all([
    ownership(services, plan.id, [...new Set(taken.map(({ run }) => run))]),
    timetables.disputes.of(taken.map(({ id }) => id)),
  ]);

  const round = new Round(services, plan, step);
  const timeZone = plan.route?.route.timeZone ?? 'UTC';
  const outcomes = places.flatMap((place, i) => {
    const [id, stored] = [place.id, found[i]];
    // By an earlier try of this step.
    if (stored?.timetable?.last?.[0] === step.nonce) done.set(id, stored.timetable.last[1]);
    if (elsewhere.has(place.run)) return [];
    const old = disputes.get(id);
    const { write, conflict } = decide(stored, { ...place, saidBefore: old?.said }, now());
    const obstacle = write && round.add(place, stored && !isDeleted(stored) ? stored : undefined, write);
    const dispute: Dispute | undefined =
      conflict || obstacle ? { departure: id, route: plan.id, timeZone, said: place.said, obstacle } : undefined;
    return { id, old, dispute, did: write && !obstacle ? COUNTED[write.action] : undefined };
  });

  const lost = await round.send();
  const settled = outcomes.filter(({ id }) => !lost.has(id));
  for (const { id, did } of settled) if (did) done.set(id, did);
  const changed = settled.filter(({ old, dispute }) => JSON.stringify(old) !== JSON.stringify(dispute));
  await timetables.disputes.put(changed.flatMap(({ dispute }) => dispute ?? []));
  await timetables.disputes.delete(changed.flatMap(({ old, dispute }) => (old && !dispute ? old : [])));
  return places.filter(({ id }) => lost.has(id));
}

export async function applyStep(services: TimetableServices, plan: Plan, step: Step): Promise<Changes> {
  const runs = runsOf(plan, step);
  const before = await ownership(services, plan.id, runs);
  const days = daysIn({ first: step.first, last: step.runs ? Math.max(step.last, before.through) : step.last });
  const own = runs.filter((run) => !before.elsewhere.has(run));
  let places = placesOf(plan, own, days, services.now());
  const done = new Map<string, keyof Changes>();
  await services.timetables.contention.settle(plan.id, async () => {
    places = await applyOnce(services, plan, step, places, done);
    return places.length === 0 || undefined;
  });

  // A run may have gone to another route while this step, or an earlier try, was writing its departures.
  const { elsewhere, losers } = await ownership(services, plan.id, runs);
  for (const owner of new Set(elsewhere.values())) {
    const theirs = runs.filter((run) => elsewhere.get(run) === owner);
    await wake(services, owner, theirs);
  }
  for (const loser of losers) await release(services, loser, 'timetable');

  const changes = { ...NO_CHANGES };
  for (const did of done.values()) changes[did]++;
  return changes;
}
