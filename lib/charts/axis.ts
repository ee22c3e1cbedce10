export interface Axis {
  readonly title: string;
  readonly format?: (value: number) => string;
  /** Where to put labels. Default: round numbers, with the range widened to reach them. */
  readonly ticks?: readonly number[];
  /** The range reaches at least these, and always holds the data. */
  readonly min?: number;
  readonly max?: number;
  /** Largest value first, as for hours before departure. */
  readonly reversed?: boolean;
}

export interface Scale {
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  /** A value's place along the axis, from 0 to 100. */
  percent(value: number): number;
}

/** Few enough for the labels to stay apart on a phone. */
const INTERVALS = 5;

/** Multiples of 1, 2 or 5 times a power of ten that span the range. */
export function roundTicks(low: number, high: number): number[] {
  const rough = (high - low || Math.abs(high) || 1) / INTERVALS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const last = Math.max(first + 1, Math.ceil(high / step - 1e-9));
  return Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

export function scaleOf(axis: Axis, data: readonly number[]): Scale {
  const given = [...data, ...(axis.ticks ?? []), axis.min, axis.max].filter((v): v is number => Number.isFinite(v));
  const values = given.length > 0 ? given : [0];
  const ticks = axis.ticks ?? roundTicks(Math.min(...values), Math.max(...values));
  const low = Math.min(...values, ...ticks);
  const width = Math.max(...values, ...ticks) - low || 1;
  const notation = ticks.some((value) => Math.abs(value) >= 100_000) ? 'compact' : 'standard';
  const format = axis.format ?? new Intl.NumberFormat('en', { notation, maximumSignificantDigits: 6 }).format;
  return {
    ticks: ticks.map((value) => ({ value, label: format(value) })),
    percent(value) {
      const share = (value - low) / width;
      return Number((100 * (axis.reversed ? 1 - share : share)).toFixed(2));
    },
  };
}
