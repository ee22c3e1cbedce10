import { toMajor } from '../../common/currency.ts';
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { TablePricer } from '../../pricing/table-pricer.ts';
import { type Departure, offSale, stopsOf } from '../departures/departure.ts';
import { faresAt, pricerFor } from '../quotes/fare.ts';
import { type QuoteTerms, readQuote } from '../quotes/token.ts';
import type { Services } from '../services.ts';
import { type Booked, book, type Sale, soldOut } from './book.ts';
import { soldAt } from './ledger.ts';
import { vehicleWith } from './room.ts';

interface QuoteBooking {
  readonly quote: string;
  readonly holdSeconds?: number;
  readonly reference?: string;
}

function checkOnSale(departure: Departure, terms: QuoteTerms, now: number): void {
  const reason = offSale(departure, terms, terms.boardingMinutes, now);
  if (!reason) return;
  const { from, to } = stopsOf(departure, terms);
  const cause = reason === 'departed' ? `has left ${show(from)}` : `is closed from ${show(from)} to ${show(to)}`;
  throw new Refusal(reason, `departure ${show(departure.id)} ${cause}`);
}

/** Whether other sales have raised the opportunity cost above the quoted total. Edits and time alone never do. */
function isUnderpriced(pricer: TablePricer, departure: Departure, terms: QuoteTerms, now: number): boolean {
  const { seats, priceMinor, version = 0 } = terms;
  const relation = pricer.market.relationOver(terms);
  if (!relation) return false;
  const sold = soldAt(departure.ledger, now);
  const [cost, costWithout] = [sold, sold.filter(({ order }) => order <= version)].map(
    (tickets) => faresAt(pricer, departure, now, tickets).opportunityCost(relation, seats) ?? 0,
  );
  return cost > costWithout && cost > toMajor(priceMinor * seats, pricer.market.scale);
}

function checkWholeState(pricer: TablePricer, departure: Departure, terms: QuoteTerms, now: number): void {
  const { market } = pricer;
  if (!vehicleWith(market, departure, soldAt(departure.ledger, now))?.fits(terms, terms.seats)) {
    throw soldOut(departure, terms);
  }
  if (market.route.pricing?.requote && isUnderpriced(pricer, departure, terms, now)) {
    throw new Refusal('price-changed', 'other sales have raised the price since this quote; quote again');
  }
}

export async function bookByQuote(
  services: Services,
  { quote, holdSeconds, reference }: QuoteBooking,
): Promise<Booked> {
  // The quote is judged as it arrives: time lost to other buyers is not the client's fault.
  const arrival = services.now();
  const terms = await readQuote(quote, services.secrets);
  const { nonce, firstLeg, endLeg, seats, priceMinor, expiresAt } = terms;

  const judge = async (departure: Departure, now: number): Promise<Sale> => {
    if (departure.incarnation !== terms.incarnation) {
      throw new Refusal('not-found', `the departure ${show(departure.id)} of this quote was deleted; quote again`);
    }
    if (arrival >= expiresAt) {
      throw new Refusal('quote-expired', `the quote expired at ${new Date(expiresAt).toISOString()}; quote again`);
    }
    checkOnSale(departure, terms, now);
    // Most quotes carry all that their booking needs, so it works without the table.
    const pricer = terms.version === undefined ? undefined : await pricerFor(services, departure);
    if (pricer) checkWholeState(pricer, departure, terms, now);
    return { firstLeg, endLeg, seats, priceMinor, alone: pricer !== undefined };
  };
  return book(services, { departure: terms.departure, nonce, holdSeconds, reference, judge });
}
