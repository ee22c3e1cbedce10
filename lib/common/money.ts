import { currencyScale } from './currency.ts';

export interface Money {
  /** A whole number of minor units. */
  readonly amount: number;
  readonly currency: string;
  readonly scale: number;
}

export function money(amountMinor: number, currency: string): Money {
  return { amount: amountMinor, currency, scale: currencyScale(currency) };
}
