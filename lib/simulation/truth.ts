// Prices are planned on one route, and the clients may come from another: the truth.

import { toMajor, toMinor } from '../common/currency.ts';
import { InputError, type Issue, show } from '../common/input-error.ts';
import { solveRelaxation } from '../pricing/relaxation.ts';
import { Market } from '../route/market.ts';
import type { Route } from '../route/schema.ts';
import { meanClients, weekOfStarts } from './clients.ts';
import { relationsOverall } from './stretches.ts';

function* differences(plan: Route, truth: Route): Iterable<Issue> {
  const differs = (path: string, found: unknown, planned: unknown): Issue => ({
    path,
    message: `is ${show(found)}, but the planning route has ${show(planned)}; the two must agree`,
  });
  if (truth.currency !== plan.currency) yield differs('currency', truth.currency, plan.currency);
  if (truth.vehicle.seats !== plan.vehicle.seats) {
    yield differs('vehicle.seats', truth.vehicle.seats, plan.vehicle.seats);
  }
  if (truth.stops.length !== plan.stops.length) {
    const counts = `has ${truth.stops.length} stops, but the planning route has ${plan.stops.length}`;
    yield { path: 'stops', message: `${counts}; both must list the same stops in the same order` };
    return;
  }
  const i = truth.stops.findIndex((stop, place) => stop.id !== plan.stops[place].id);
  if (i >= 0) yield differs(`stops[${i}].id`, truth.stops[i].id, plan.stops[i].id);
}

/** Throws an InputError, about the truth's fields, unless prices planned on one route can be tried on the other. */
export function checkComparable(plan: Route, truth: Route): void {
  const issues = [...differences(plan, truth)];
  if (issues.length > 0) throw new InputError(issues);
}

/** The share of the true clients who ask for a trip that the plan doesn't sell. */
export function unservedShare(plan: Market, truth: Market): number {
  return relationsOverall(truth).reduce(
    (sum, relation) => (plan.relationOver(relation) ? sum : sum + relation.share),
    0,
  );
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/**
 * No strategy can expect more from the true clients. The strategies charge the plan's prices and usual fares, so the
 * bound allows those as well as the truth's. It is concave in demand, so its value at the mean holds however departures differ.
 */
export function upperBound(plan: Market, truth: Market): number {
  const wider = (pick: (...limits: number[]) => number, a?: number, b?: number, usualFare = b): number | undefined =>
    a === undefined || b === undefined ? undefined : pick(a, b, usualFare ?? b);
  const relations = truth.relations.map((relation) => {
    const planned = plan.relationOver(relation) ?? relation;
    return {
      ...relation,
      minPrice: wider(Math.min, relation.minPrice, planned.minPrice, planned.usualFare),
      maxPrice: wider(Math.max, relation.maxPrice, planned.maxPrice, planned.usualFare),
    };
  });
  const someFares = [
    ...[plan, truth].flatMap(({ prices }) => [prices.price(1), prices.price(2)]),
    ...plan.relations.flatMap(({ usualFare }) => usualFare ?? []),
  ];
  const stepMinor = someFares.map((fare) => toMinor(fare, truth.scale)).reduce(commonDivisor);
  const widened = new Market({ ...truth.route, relations, pricing: { priceStep: toMajor(stepMinor, truth.scale) } });
  return solveRelaxation(widened, meanClients(truth, weekOfStarts(truth, plan)), { exact: true }).bound;
}
