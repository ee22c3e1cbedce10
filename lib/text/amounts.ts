import { currencyScale, isCurrency } from '../common/currency.ts';
import type { Readings } from './convention.ts';

export type DecimalMark = 'point' | 'comma';

/** A sign may have letters, as in `zł` and `US$`, and a file in a code page holds it as any byte, or as `?`. */
const SIGN = String.raw`(?:[\p{L}\p{Sc}\x80-\x9f\xa1-\xff?]{1,5}\.?)?`;
const AMOUNT = new RegExp(
  String.raw`^(${SIGN})\s?\+?([\d.,](?:[\d.,'’\x92\s]*\d)?)(?:[.,][-–]{0,2})?\s?(${SIGN})$`,
  'u',
);
const PLAIN = /^\d+(?:\.\d\d?)?$/;
const SCIENTIFIC = /^\d+(?:[.,]\d+)?e[-+]?\d\d?$/i;
const WRITTEN = {
  point: /^(?:\d*|[1-9]\d{0,2}(?:[, ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?$/,
  comma: /^(?:\d*|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,\d+)?$/,
};

/** A number that is too small to have thousands, so that either mark is the decimal one. NaN if it is none. */
export function readSmallNumber(text: string): number {
  return /^\+?\d*[.,]?\d+$/.test(text) || SCIENTIFIC.test(text) ? Number(text.replace(',', '.')) : Number.NaN;
}

/** A number of 0 or more that may have marks for thousands, such as `1,204.25`, `1.204,25` or `1 204`. */
export function readNumber(text: string): Readings<DecimalMark> {
  if (text === '') return {};
  if (SCIENTIFIC.test(text)) return { point: readSmallNumber(text), comma: readSmallNumber(text) };
  const digits = text.replace(/['’\x92\s]/g, ' ');
  return {
    point: WRITTEN.point.test(digits) ? Number(digits.replace(/[, ]/g, '')) : undefined,
    comma: WRITTEN.comma.test(digits) ? Number(digits.replace(/[. ]/g, '').replace(',', '.')) : undefined,
  };
}

function signsOf(currency: string): string[] {
  const signs = (['symbol', 'narrowSymbol', 'name'] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay }).formatToParts(1),
  );
  return [currency, ...signs.filter(({ type }) => type === 'currency').map(({ value }) => value)];
}

/** Reads prices in one currency. */
export class AmountReader {
  /** Signs that were passed over, though they are not known as this currency's. */
  readonly strangeSigns = new Set<string>();
  private readonly scale: number;
  private readonly isStranger = new Map<string, boolean>();
  private readonly ownSigns: readonly string[];

  constructor(
    currency: string,
    private readonly markIsGiven: boolean,
  ) {
    this.scale = currencyScale(currency);
    this.ownSigns = signsOf(currency).map((sign) => sign.toUpperCase());
  }

  read(text: string, isBytes: boolean): Readings<DecimalMark> {
    if (PLAIN.test(text)) return { point: Number(text), comma: text.includes('.') ? undefined : Number(text) };
    if (SCIENTIFIC.test(text)) return readNumber(text);
    const [, before, written, after] = AMOUNT.exec(text) ?? [];
    if (!written || !/\d/.test(written) || [before, after].some((sign) => this.isOtherCurrency(sign, isBytes)))
      return {};
    const { point, comma } = readNumber(written);
    if (point === undefined || comma === undefined || this.markIsGiven) return { point, comma };
    // The currency itself can settle it: yen have no decimals, and 1.250 is how dinars are written.
    const sure = this.scale === 0 ? Math.max(point, comma) : this.scale >= 3 && point < comma ? point : undefined;
    return { point: sure ?? point, comma: sure ?? comma };
  }

  private isOtherCurrency(sign: string, isBytes: boolean): boolean {
    const code = sign.toUpperCase().replace(/\.$/, '');
    if (code === '' || this.ownSigns.includes(code)) return false;
    if (!this.isStranger.has(code)) this.isStranger.set(code, /^[A-Z]{3}$/.test(code) && isCurrency(code));
    if (this.isStranger.get(code)) return true;
    if (!isBytes) this.strangeSigns.add(sign);
    return false;
  }
}
