import { hasShape, type Shape } from '../../catalogue/record.ts';
import { currencyScale } from '../../common/currency.ts';
import { InputError, type Issue, show } from '../../common/input-error.ts';
import type { Money } from '../../common/money.ts';
import { Refusal } from '../../common/refusal.ts';
import { Market, type Span } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import type { Departure } from '../departures/departure.ts';
import { SALES_LIMITS } from '../limits.ts';
import { nonceOfKey } from '../nonce.ts';
import type { Services } from '../services.ts';
import { type Booked, book, type Sale, soldOut } from './book.ts';
import { soldAt } from './ledger.ts';
import { dependsOnWholeState, vehicleWith } from './room.ts';

interface OperatorBooking {
  readonly key: string;
  readonly from: string;
  readonly to: string;
  readonly seats: number;
  readonly price: Money;
  readonly reference?: string;
}

function* issuesOf({ from, to, seats, price }: OperatorBooking, span: Span, { currency }: Shape): Iterable<Issue> {
  if (span.firstLeg < 0) yield { path: 'from', message: `${show(from)} is not a stop of this departure` };
  if (span.endLeg < 0) yield { path: 'to', message: `${show(to)} is not a stop of this departure` };
  else if (span.endLeg <= span.firstLeg) yield { path: 'to', message: `${show(to)} must come after ${show(from)}` };

  const scale = currencyScale(currency);
  if (price.currency !== currency) {
    yield { path: 'price.currency', message: `is ${show(price.currency)}; this departure is sold in ${currency}` };
  } else if (price.scale !== scale) {
    yield { path: 'price.scale', message: `is ${price.scale}; it must be ${scale} for ${currency}` };
  }
  if (price.amount * seats > SALES_LIMITS.totalMinor) {
    const limit = SALES_LIMITS.totalMinor.toLocaleString('en');
    yield { path: 'price.amount', message: `makes a total above the limit of ${limit} minor units` };
  }
}

/** Undefined if the departure has outlived its route, or the route's shape. Only its own seats count then. */
async function routeOf({ catalogue }: Services, { settings, shape }: Departure): Promise<Route | undefined> {
  try {
    const route = await catalogue.onSale(settings.route);
    return hasShape(route, shape) ? route : undefined;
  } catch (error) {
    if (error instanceof Refusal && error.code === 'not-found') return undefined;
    throw error;
  }
}

/** Books at the operator's own price. Only room is checked: the departure may be closed, or have left. */
export function bookByOperator(services: Services, departureId: string, request: OperatorBooking): Promise<Booked> {
  const { key, from, to, seats, price, reference } = request;

  const judge = async (departure: Departure, now: number): Promise<Sale> => {
    const { shape, ledger } = departure;
    const span = { firstLeg: shape.stopIds.indexOf(from), endLeg: shape.stopIds.indexOf(to) };
    const issues = [...issuesOf(request, span, shape)];
    if (issues.length > 0) throw new InputError(issues);

    const route = await routeOf(services, departure);
    const sale = { ...span, seats, priceMinor: price.amount, alone: route !== undefined && dependsOnWholeState(route) };
    if (!route || !sale.alone) return sale;
    const market = new Market(route);
    if (route.occupancy?.kind === 'automaton' && !market.relationOver(span)) {
      const message = `${show(from)} to ${show(to)} is not a relation, so the route's automaton has no type for it`;
      throw new InputError([{ path: 'to', message }]);
    }
    if (!vehicleWith(market, departure, soldAt(ledger, now))?.fits(span, seats)) throw soldOut(departure, sale);
    return sale;
  };
  return book(services, { departure: departureId, nonce: nonceOfKey(key), reference, judge });
}
