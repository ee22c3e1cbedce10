// What typing a line and adding a stop to one have in common.
import { currencyScale, isCurrency } from '../../common/currency.ts';
import { InputError } from '../../common/input-error.ts';
import type { Stop } from '../../route/schema.ts';
import { call, type Page } from '../api.ts';
import { parsePrice, parseWhole } from '../numbers.ts';

/** Fares rise more slowly than the time on board: twice as long costs some 1.75 times as much. */
const TAPER = 0.8;

export const parseMinutes = parseWhole(1, 2_880);

export const parseFare = (currency: string) => (text: string) => {
  const fare = parsePrice(text, currency);
  if (fare === 0) throw new InputError('Enter more than 0, or nothing if this trip is not sold.');
  return fare;
};

/** The fare for a ride of so many minutes that the known ones suggest, as it would be typed. */
export function suggestedFare(
  known: readonly { fare: number; minutes: number }[],
  minutes: number,
  currency: string,
): string {
  const rates = known
    .flatMap((ride) => (ride.minutes > 0 ? ride.fare / ride.minutes ** TAPER : []))
    .sort((a, b) => a - b);
  const fare = Number((rates[rates.length >> 1] * minutes ** TAPER).toPrecision(2));
  return fare > 0 ? fare.toFixed(currencyScale(currency)) : '';
}

/** A stop of this name on any line, so that the lines meet there; or else a new one. A second call at it is `ID~2`. */
export async function stopNamed(name: string, others: readonly Stop[]): Promise<Stop> {
  const { items } = await call<Page<Stop>>('GET', '/stops', { query: { q: name } });
  const known = items.find((stop) => (stop.name ?? stop.id).localeCompare(name, 'en', { sensitivity: 'accent' }) === 0);
  const stem = known?.id ?? name;
  let id = stem;
  for (let call = 2; others.some((other) => other.id === id); call++) id = `${stem}~${call}`;
  return { id, name: known?.name ?? name, lat: known?.lat, lon: known?.lon };
}

export function parseCurrency(text: string): string {
  if (!isCurrency(text.toUpperCase())) throw new InputError("Enter the currency's three letters, such as EUR.");
  return text.toUpperCase();
}
