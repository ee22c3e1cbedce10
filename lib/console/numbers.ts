import { currencyScale, toMajor } from '../common/currency.ts';
import { InputError } from '../common/input-error.ts';
import type { Money } from '../common/money.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';

const formats = new Map<string, Intl.NumberFormat>();

/** An amount in major units, with ISO 4217's decimals: the browser's own differ for some currencies. */
export function formatPrice(major: number, currency: string, decimals: number = currencyScale(currency)): string {
  const key = `${currency} ${decimals}`;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const format =
    formats.get(key) ??
    new Intl.NumberFormat('en', { style: 'currency', currency, signDisplay: 'negative', ...digits });
  formats.set(key, format);
  return format.format(major);
}

export const formatMoney = ({ amount, currency, scale }: Money): string =>
  formatPrice(toMajor(amount, scale), currency, scale);

/** One sum for each currency. */
export function formatSum(amounts: readonly Money[]): string {
  const sums = new Map<string, Money>();
  for (const one of amounts)
    sums.set(one.currency, { ...one, amount: one.amount + (sums.get(one.currency)?.amount ?? 0) });
  return [...sums.values()].map(formatMoney).join(' + ');
}

export const sumOf = (numbers: readonly number[]): number => numbers.reduce((sum, number) => sum + number, 0);

/** A factor as a percentage, free of binary noise: 1.15 is 115. */
export const toPercent = (factor: number): number => Number((100 * factor).toPrecision(12));

export const fromPercent = (percentage: number): number => Number((percentage / 100).toPrecision(12));

export const formatCount = (count: number): string =>
  count.toLocaleString('en', { maximumFractionDigits: count < 10 ? 1 : 0 });

export const plural = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${formatCount(count) === '1' ? '' : 's'}`;

/** A typed number, with a decimal point or comma. */
export function parseNumber(
  text: string,
  { min = 0, max, decimals }: { min?: number; max: number; decimals: number },
): number {
  const match = /^(?=.*\d)\d*(?:([.,])(\d*))?$/.exec(text);
  const value = Number(text.replace(',', '.'));
  const [, mark, fraction = ''] = match ?? [];
  if (!match || value < min || value > max) {
    throw new InputError(`Enter a number from ${min.toLocaleString('en')} to ${max.toLocaleString('en')}.`);
  }
  if (fraction.length > decimals) {
    throw new InputError(
      decimals === 0 ? 'Enter a whole number, in digits only.' : `Use at most ${decimals} decimals.`,
    );
  }
  if (mark === ',' && fraction.length === 3) {
    throw new InputError(`This could mean ${text.replace(',', '.')} or ${text.replace(',', '')}. Enter one of those.`);
  }
  return value;
}

/** A typed price, in major units. */
export const parsePrice = (text: string, currency: string): number =>
  parseNumber(text, { max: ROUTE_LIMITS.amount, decimals: currencyScale(currency) });

export const parseWhole =
  (min: number, max: number) =>
  (text: string): number =>
    parseNumber(text, { min, max, decimals: 0 });

/** A typed percentage, with or without its sign, as a factor. */
export const parsePercent =
  (min: number, max: number) =>
  (text: string): number =>
    fromPercent(parseNumber(text.replace(/\s*%$/, ''), { min, max, decimals: 2 }));
