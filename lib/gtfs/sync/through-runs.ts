// Trips that run on as others share their seats, so they are sold as one run, on the dates when both run.
import { show } from '../../common/input-error.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { DAY_SECONDS } from '../../text/clock.ts';
import type { Link } from '../links.ts';
import { groupBy } from '../lists.ts';
import type { Visit } from '../visits.ts';
import type { Days } from './days.ts';

/** One trip, or several on end. */
export interface Chain {
  readonly trips: readonly string[];
  readonly visits: readonly Visit[];
  /** The service dates of its first trip. */
  readonly days: Days;
}

interface Joint extends Link {
  /** 1 where the second trip is of the next service day. */
  readonly later: bigint;
  /** Of the first trip. */
  days: Days;
}

/** From the end of one trip to the start of the next. Rounding makes some start a little early. */
const WAIT_SECONDS = { least: -600, most: 4 * 3600 };

function jointOf(link: Link, first: Chain, second: Chain): Joint | undefined {
  const [start, end] = [second.visits[0].leaves, first.visits[first.visits.length - 1].arrives];
  const later = start > first.visits[0].leaves && start - end >= WAIT_SECONDS.least ? 0 : 1;
  const wait = start + later * DAY_SECONDS - end;
  if (wait < WAIT_SECONDS.least || wait > WAIT_SECONDS.most) return undefined;
  return { ...link, later: BigInt(later), days: first.days & (second.days >> BigInt(later)) };
}

/** The days that more than one of the sets has. */
function shared(sets: readonly Days[]): Days {
  let [any, several] = [0n, 0n];
  for (const days of sets) [any, several] = [any | days, several | (any & days)];
  return several;
}

function leadsBack(joint: Joint, onward: ReadonlyMap<string, Joint[]>): boolean {
  const reached = new Set([joint.to]);
  for (const trip of reached) for (const { to } of onward.get(trip) ?? []) reached.add(to);
  return reached.has(joint.from);
}

/** Gives each trip's every date to exactly one chain. */
export function joinTrips(
  trips: ReadonlyMap<string, Chain>,
  links: readonly Link[],
  remark: (text: string) => void,
): Chain[] {
  const tripOf = (id: string): Chain => trips.get(id) as Chain;
  const apart = ({ from, to }: Link, reason: string): void =>
    remark(`Note: trip ${show(from)} runs on as ${show(to)}, but they are sold apart, since ${reason}.`);

  const joints = links.flatMap((link) => {
    if (!trips.has(link.from) || !trips.has(link.to)) return [];
    const joint = jointOf(link, tripOf(link.from), tripOf(link.to));
    if (!joint) apart(link, "the second doesn't start within four hours of the first's end");
    return joint ?? [];
  });
  const [onward, inward] = [groupBy(joints, ({ from }) => from), groupBy(joints, ({ to }) => to)];
  const arriving = (id: string): Days[] => (inward.get(id) ?? []).map(({ days, later }) => days << later);
  const forks = joints.map(
    ({ from, to, later }) => shared((onward.get(from) ?? []).map(({ days }) => days)) | (shared(arriving(to)) >> later),
  );
  for (const [i, joint] of joints.entries()) {
    if (joint.days & forks[i]) apart(joint, 'the vehicle is split or coupled there');
    // A vehicle that circles day and night must start a run somewhere.
    joint.days &= joint.later && leadsBack(joint, onward) ? 0n : ~forks[i];
  }

  const chains: Chain[] = [];
  const follow = (chain: Chain, daysOn: bigint): void => {
    let ending = chain.days;
    for (const joint of onward.get(chain.trips[chain.trips.length - 1]) ?? []) {
      const [days, next, later] = [chain.days & (joint.days >> daysOn), tripOf(joint.to), daysOn + joint.later];
      if (days === 0n) continue;
      if (chain.visits.length + next.visits.length > ROUTE_LIMITS.stops + chain.trips.length) {
        apart(joint, `together they have more than ${ROUTE_LIMITS.stops} stops`);
        follow({ ...next, days: days << later }, 0n);
        continue;
      }
      ending &= ~days;
      const end = chain.visits[chain.visits.length - 1].leaves;
      const shifted = (time: number): number => Math.max(end, time + Number(later) * DAY_SECONDS);
      const more = next.visits.map((visit) => ({
        ...visit,
        arrives: shifted(visit.arrives),
        leaves: shifted(visit.leaves),
      }));
      follow({ trips: [...chain.trips, joint.to], visits: [...chain.visits, ...more], days }, later);
    }
    if (ending !== 0n) chains.push({ ...chain, days: ending });
  };
  for (const [id, trip] of trips) {
    follow({ ...trip, days: arriving(id).reduce((days, joined) => days & ~joined, trip.days) }, 0n);
  }
  return chains;
}
