import { InvalidArgumentError } from 'commander';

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
