import { InvalidArgumentError } from 'commander';
import { isCurrency } from '../common/currency.ts';
import { parseDay } from '../text/clock.ts';

interface Range {
  readonly min: number;
  readonly max?: number;
  readonly whole?: boolean;
}

/** A parser for an option that takes a decimal number in this range. */
export function numberOption({ min, max = Number.MAX_SAFE_INTEGER, whole = false }: Range): (text: string) => number {
  return (text) => {
    const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `, at least ${min}` : ` from ${min} to ${max.toLocaleString('en')}`;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number${range}.`);
  };
}

/** A parser for an option that may be given several times. */
export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const daysOption = numberOption({ min: 1, max: 400, whole: true });

export function currencyOption(text: string): string {
  const code = text.trim().toUpperCase();
  if (isCurrency(code)) return code;
  throw new InvalidArgumentError('It must be an ISO 4217 code, such as EUR.');
}

/** In days since 1970. */
export function dateOption(text: string): number {
  const day = parseDay(text.trim());
  if (day === undefined) throw new InvalidArgumentError('It must be a date written YYYY-MM-DD.');
  return day;
}
