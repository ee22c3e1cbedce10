// Prices in cents read as well as any others. Only the guess can show that they aren't what they seem.
import { InputError } from '../../common/input-error.ts';
import { usualFare } from '../../route/acceptance.ts';
import type { Market } from '../../route/market.ts';
import { counted, decimal } from '../../text/quantities.ts';
import type { Observations } from '../fit/history.ts';
import type { LogOptions } from './question.ts';

/** A guess may be several times off, and a unit is a hundred times off. */
const ANOTHER_UNIT = 20;
/** So many prices are no slips of the finger: part of the log is in another unit. */
const MANY = { share: 0.1, prices: 5 };

/** Refuses a log with many prices that are far from the guess's, unless its author insists. Gives a warning of a few. */
export function checkPriceUnit(market: Market, observations: Observations, options: LogOptions): string[] {
  const usual = market.relations.map(({ acceptance }) => usualFare(acceptance));
  const far = { above: 0, below: 0, example: '' };
  let prices = 0;
  for (const { relation, price } of observations) {
    const fare = usual[relation.index];
    if (!price || !fare) continue;
    prices++;
    if (price < ANOTHER_UNIT * fare && fare < ANOTHER_UNIT * price) continue;
    far[price > fare ? 'above' : 'below']++;
    const [seen, guessed] = [price, fare].map((amount) => decimal(amount, market.scale));
    far.example ||= `${relation.from} → ${relation.to} at ${seen}, where the route expects about ${guessed}`;
  }
  if (far.example === '') return [];

  const finding = `${counted(far.above + far.below, 'price')} over ${ANOTHER_UNIT} times above or below the route's fares, such as ${far.example}`;
  // Token fares, as for staff, are common. Only a log that has little else is in the wrong unit.
  const isOff = far.above >= MANY.share * prices || far.below > (1 - MANY.share) * prices;
  if (!isOff || far.above + far.below < MANY.prices || options.trustPrices) return [`Warning: the log has ${finding}.`];
  const unit = options.minorUnits
    ? 'if they are not in cents, drop --minor-units'
    : 'if they are in cents, add --minor-units';
  throw new InputError(`has ${finding}; ${unit}; if they are right as they stand, add --trust-prices`);
}
