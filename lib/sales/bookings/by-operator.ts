// A sale at the operator's own price. Only room is checked: the departure may be closed, or have left.
import type { Shape } from '../../catalogue/record.ts';
import { currencyScale } from '../../common/currency.ts';
import { InputError, type Issue, show } from '../../common/input-error.ts';
import type { Money } from '../../common/money.ts';
import type { Stops } from '../departures/departure.ts';
import { spanAmong } from '../departures/trip.ts';
import { SALES_LIMITS } from '../limits.ts';
import { type PartyRequest, partyOf } from '../quotes/party.ts';
import type { Services } from '../services.ts';
import type { Judge } from './admission.ts';
import { judgeRoom } from './room.ts';

export interface OperatorSale extends Stops, PartyRequest {
  /** Of one adult's seat. */
  readonly price: Money;
  /** It mirrors a sale that was made elsewhere just now, so it tells of the departure's demand. */
  readonly demand?: boolean;
}

function* stopIssues({ from, to }: Stops, { stopIds }: Shape): Iterable<Issue> {
  if (!stopIds.includes(from)) yield { path: 'from', message: `${show(from)} is not a stop of this departure` };
  if (!stopIds.includes(to)) yield { path: 'to', message: `${show(to)} is not a stop of this departure` };
  else if (stopIds.includes(from)) yield { path: 'to', message: `${show(to)} must come after ${show(from)}` };
}

function* priceIssues(price: Money, seats: number, { currency }: Shape): Iterable<Issue> {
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

export function judgeOperatorSale(services: Services, sale: OperatorSale): Judge {
  const { price, demand } = sale;
  return async (departure, now) => {
    const { shape } = departure;
    const party = await partyOf(services, sale);
    const span = spanAmong(shape.stopIds, sale);
    const issues = [...(span ? [] : stopIssues(sale, shape)), ...priceIssues(price, party.seats, shape)];
    if (!span || issues.length > 0) throw new InputError(issues);
    return {
      ...span,
      priceMinor: price.amount,
      tickets: party.tickets(price.amount),
      evidence: demand ? { origin: 'mirrored', quotedAt: now } : undefined,
      alone: await judgeRoom(services, departure, span, party.seats),
    };
  };
}
