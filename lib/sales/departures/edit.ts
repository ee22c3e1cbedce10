import { isDeepStrictEqual } from 'node:util';
import { hasShape } from '../../catalogue/record.ts';
import type { Try } from '../../common/contention.ts';
import { changeOf, type NewEvent } from '../../common/event.ts';
import { show } from '../../common/input-error.ts';
import { checkPrecondition, type Precondition } from '../../common/precondition.ts';
import { Refusal } from '../../common/refusal.ts';
import { lapsedHolds, loadsAt, wasBooked } from '../bookings/ledger.ts';
import { holdsOver, release } from '../bookings/upkeep.ts';
import { randomNonce } from '../nonce.ts';
import { requireDecided, whenDecided } from '../orders/round.ts';
import type { Services } from '../services.ts';
import { capacityOf, type Departure, type DepartureSettings, isDeleted, stopsOf } from './departure.ts';
import { noSuchDeparture } from './find.ts';
import { copiedFrom, type Edit, newDeparture, revised } from './plan.ts';
import { reroutedLedger } from './reroute.ts';
import { carriedOver, checkSettings, merge, type SettingsPatch } from './settings.ts';

export interface Saved {
  readonly departure: Departure;
  readonly created: boolean;
}

export interface Editor {
  readonly actor: string;
  readonly precondition?: Precondition;
  /** Not to create a departure that an operator has deleted. */
  readonly unlessDeleted?: boolean;
}

/** The settings that a request makes of those that there are. */
type Rewrite = (settings: DepartureSettings | undefined) => DepartureSettings;

export function departureEvent(
  what: string,
  id: string,
  { at, actor }: Pick<NewEvent, 'at' | 'actor'>,
  before?: object,
  after?: object,
): NewEvent {
  return { at, actor, type: `departure.${what}`, subject: `departures/${id}`, change: changeOf(before, after) };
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

async function edited(services: Services, edit: Edit, stored: Departure, rewrite: Rewrite): Promise<Departure> {
  const before = stored.settings;
  const asked = rewrite(before);
  // Closing a departure must work whatever has become of the route and of S3.
  const needsRoute = (['route', 'departsAt', 'minutes', 'arrivals', 'seats', 'overrides'] as const).some(
    (name) => !isDeepStrictEqual(asked[name], before[name]),
  );
  if (!needsRoute) return revised(edit, stored, { settings: asked });

  const current = await services.catalogue.get(asked.route);
  const { route } = current;
  if (asked.route === before.route && hasShape(route, stored.shape)) {
    checkSettings(route, asked, before);
    return revised(edit, stored, { settings: asked, ...copiedFrom(current, asked) });
  }

  const { currency, stopIds } = stored.shape;
  if (route.currency !== currency && (asked.route !== before.route || wasBooked(stored.ledger))) {
    throw new Refusal(
      'route-in-use',
      `departure ${show(stored.id)} is sold in ${currency}, but route ${show(asked.route)} in ${route.currency}`,
    );
  }
  const kept = carriedOver(
    before,
    stopIds,
    route.stops.map(({ id }) => id),
  );
  const settings = rewrite(kept);
  checkSettings(route, settings, { overrides: kept.overrides });
  const plan = revised(edit, stored, { settings, ...copiedFrom(current, settings) });
  return { ...plan, ledger: await reroutedLedger(services, stored, plan, route, edit.at) };
}

function save(
  services: Services,
  id: string,
  rewrite: Rewrite,
  { actor, precondition = {}, unlessDeleted }: Editor,
): Promise<Saved> {
  const { departures, catalogue, contention } = services;
  let edition = randomNonce(services);
  let created = false;

  const once: Try<Saved> = async (losses) => {
    const [found] = await departures.find([id]);
    const stored = found && !isDeleted(found) ? found : undefined;
    if (unlessDeleted && found && isDeleted(found) && found.deletedBy === 'operator') {
      throw new Refusal('precondition-failed', `departure ${show(id)} was deleted, and stays so`);
    }
    // This very write, applied although its answer was lost.
    if (stored && (stored.edition === edition || stored.incarnation === edition)) return { departure: stored, created };
    // That there is none to patch comes before the precondition, and any other refusal after it.
    const fresh = stored ? undefined : rewrite(undefined);
    checkPrecondition(precondition, `departure ${show(id)}`, stored?.edition);
    const settings = fresh ?? rewrite(stored?.settings);
    if (stored && isDeepStrictEqual(stored.settings, settings)) return { departure: stored, created: false };

    const edit = { edition, at: services.now(), actor };
    if (!stored) {
      // If the last try did make it, and it was deleted since, its marker would refuse that edition for ever.
      if (created) edit.edition = edition = randomNonce(services);
      created = true;
      const current = await catalogue.get(settings.route);
      checkSettings(current.route, settings);
      const departure = newDeparture(edit, current, { id, settings });
      const [isMade] = await departures.create([departure], {
        event: departureEvent('created', id, edit, {}, settings),
        unlessDeleted,
      });
      return isMade ? { departure, created } : undefined;
    }

    created = false;
    const departure = await edited(services, edit, stored, rewrite);
    checkLoadsFit(departure, edit.at);
    const { ledger } = stored;
    const everyLeg = { firstLeg: 0, endLeg: ledger.loads.length };
    const inTheWay =
      departure.ledger === ledger
        ? holdsOver(ledger, edit.at, everyLeg, capacityOf(departure))
        : lapsedHolds(ledger, edit.at);
    if (inTheWay.length > 0) return (await release(services, stored, inTheWay)) ? once(losses) : undefined;
    const event = departureEvent('changed', id, edit, stored.settings, departure.settings);
    return (await departures.edit(stored, departure, { event })) ? { departure, created } : undefined;
  };
  return whenDecided(services, () => contention.settle(id, once));
}

/** A replacement that names another route is more often a clash of ids than a move, so only a patch may. */
export function putDeparture(
  services: Services,
  id: string,
  settings: DepartureSettings,
  editor: Editor,
): Promise<Saved> {
  const replace: Rewrite = (before) => {
    if (!before || before.route === settings.route) return settings;
    throw new Refusal(
      'route-in-use',
      `departure ${show(id)} belongs to route ${show(before.route)}; to move it, PATCH its route`,
    );
  };
  return save(services, id, replace, editor);
}

export async function patchDeparture(
  services: Services,
  id: string,
  patch: SettingsPatch,
  editor: Editor,
): Promise<Departure> {
  const merged: Rewrite = (before) => {
    if (!before) throw noSuchDeparture(id);
    return merge(before, patch);
  };
  return (await save(services, id, merged, editor)).departure;
}

export async function deleteDeparture(
  services: Services,
  id: string,
  { actor, precondition = {} }: Editor,
): Promise<void> {
  let target: string | undefined;
  const once: Try<true> = async () => {
    const stored = await services.departures.get(id);
    // A namesake that was created since the first try is not the one that the caller meant.
    if (target !== undefined && stored?.incarnation !== target) return true;
    if (!stored) throw noSuchDeparture(id);
    checkPrecondition(precondition, `departure ${show(id)}`, stored.edition);
    requireDecided(stored);
    if (wasBooked(stored.ledger)) {
      throw new Refusal(
        'seats-in-use',
        `departure ${show(id)} has been booked, so it must stay; close or cancel it instead`,
      );
    }
    target = stored.incarnation;
    const event = departureEvent('deleted', id, { at: services.now(), actor }, stored.settings);
    return (await services.departures.delete(stored, { by: 'operator', event })) || undefined;
  };
  await whenDecided(services, () => services.contention.settle(id, once));
}
