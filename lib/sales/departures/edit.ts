import { isDeepStrictEqual } from 'node:util';
import { hasShape, shapeOf } from '../../catalogue/record.ts';
import type { Try } from '../../common/contention.ts';
import { show } from '../../common/input-error.ts';
import { checkPrecondition, type Precondition } from '../../common/precondition.ts';
import { Refusal } from '../../common/refusal.ts';
import { loadsAt } from '../bookings/ledger.ts';
import { holdsOver, release } from '../bookings/upkeep.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import { capacityOf, type Departure, type DeparturePlan, type DepartureSettings, stopsOf } from './departure.ts';
import { noSuchDeparture } from './find.ts';
import { checkSettings, controlsOf, merge, type SettingsPatch } from './settings.ts';

export interface Saved {
  readonly departure: Departure;
  readonly created: boolean;
}

interface Edit {
  readonly id: string;
  readonly edition: string;
  readonly settings: DepartureSettings;
}

async function planAnew({ catalogue, now }: Services, { id, edition, settings }: Edit): Promise<DeparturePlan> {
  const { route, latest } = await catalogue.get(settings.route);
  checkSettings(route, settings);
  const tags = { incarnation: edition, edition, controls: edition };
  return { id, ...tags, createdAt: now(), settings, shape: shapeOf(route), routeRevision: latest.revision };
}

async function planChange(services: Services, stored: Departure, edit: Edit): Promise<DeparturePlan> {
  const { id, edition, settings } = edit;
  const { ledger, ...plan } = stored;
  const before = stored.settings;
  if (settings.route !== before.route) {
    throw new Refusal('route-in-use', `departure ${show(id)} belongs to route ${show(before.route)}, and must stay`);
  }
  // Closing a departure must work whatever has become of the route and of S3.
  const needsRoute = (['departsAt', 'seats', 'overrides'] as const).some(
    (name) => !isDeepStrictEqual(settings[name], before[name]),
  );
  if (needsRoute) {
    const { route } = await services.catalogue.get(settings.route);
    if (hasShape(route, stored.shape)) checkSettings(route, settings, before);
    else if (ledger.version === 0) return planAnew(services, edit);
    else {
      const cause = 'has other stops, seats or currency now than its bookings';
      throw new Refusal('route-in-use', `the route of departure ${show(id)} ${cause}; create a new departure`);
    }
  }
  const controls = controlsOf(settings) === controlsOf(before) ? stored.controls : edition;
  return { ...plan, edition, controls, settings };
}

function checkLoadsFit(departure: Departure, now: number): void {
  const loads = loadsAt(departure.ledger, now);
  const [most, seats] = [Math.max(...loads), capacityOf(departure)];
  if (most <= seats) return;
  const leg = loads.indexOf(most);
  const { from, to } = stopsOf(departure, { firstLeg: leg, endLeg: leg + 1 });
  throw new Refusal(
    'seats-in-use',
    `${most} seats are taken from ${show(from)} to ${show(to)}, which is more than ${seats}`,
  );
}

function save(
  services: Services,
  id: string,
  settingsFor: (stored: Departure | undefined) => DepartureSettings,
  precondition: Precondition,
): Promise<Saved> {
  const { departures, contention, now } = services;
  const edition = randomNonce(services);
  let created = false;

  const once: Try<Saved> = async () => {
    const stored = await departures.get(id);
    // This very write, applied although its answer was lost.
    if (stored && (stored.edition === edition || stored.incarnation === edition)) return { departure: stored, created };
    const edit = { id, edition, settings: settingsFor(stored) };
    checkPrecondition(precondition, `departure ${show(id)}`, stored?.edition);
    if (stored && isDeepStrictEqual(stored.settings, edit.settings)) return { departure: stored, created: false };

    created = !stored;
    const plan = await (stored ? planChange(services, stored, edit) : planAnew(services, edit));
    if (!stored || plan.incarnation !== stored.incarnation) {
      const departure = await departures.create(plan, stored);
      return departure && { departure, created };
    }

    const [departure, at] = [{ ...plan, ledger: stored.ledger }, now()];
    checkLoadsFit(departure, at);
    const inTheWay = holdsOver(
      stored.ledger,
      at,
      { firstLeg: 0, endLeg: stored.ledger.loads.length },
      capacityOf(plan),
    );
    if (inTheWay.length > 0) return (await release(services, id, inTheWay)) ? once() : undefined;
    return (await departures.edit(stored, plan)) ? { departure, created } : undefined;
  };
  return contention.settle(id, once);
}

export function putDeparture(
  services: Services,
  id: string,
  settings: DepartureSettings,
  precondition: Precondition = {},
): Promise<Saved> {
  return save(services, id, () => settings, precondition);
}

export async function patchDeparture(
  services: Services,
  id: string,
  patch: SettingsPatch,
  precondition: Precondition = {},
): Promise<Departure> {
  const merged = (stored: Departure | undefined): DepartureSettings => {
    if (!stored) throw noSuchDeparture(id);
    return merge(stored.settings, patch);
  };
  return (await save(services, id, merged, precondition)).departure;
}

export async function deleteDeparture(services: Services, id: string, precondition: Precondition = {}): Promise<void> {
  let target: string | undefined;
  await services.contention.settle(id, async () => {
    const stored = await services.departures.get(id);
    // A namesake that was created since the first try is not the one that the caller meant.
    if (target !== undefined && stored?.incarnation !== target) return true;
    if (!stored) throw noSuchDeparture(id);
    checkPrecondition(precondition, `departure ${show(id)}`, stored.edition);
    if (stored.ledger.version > 0) {
      throw new Refusal('seats-in-use', `departure ${show(id)} has been booked, so it must stay; close it instead`);
    }
    target = stored.incarnation;
    return (await services.departures.delete(stored)) || undefined;
  });
}
