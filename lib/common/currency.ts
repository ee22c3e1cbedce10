// ISO 4217's minor units. Intl has its own, which differ (IQD, HUF, IDR…) and change between versions of Node.
const CODES_BY_SCALE: Record<number, string> = {
  0: 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF',
  3: 'BHD IQD JOD KWD LYD OMR TND',
  4: 'CLF UYW',
};

let knownCodes: Set<string> | undefined;

export function isCurrency(code: string): boolean {
  knownCodes ??= new Set(Intl.supportedValuesOf('currency'));
  return knownCodes.has(code);
}

/** The number of decimals: 2 for EUR, 0 for JPY, 3 for KWD. */
export function currencyScale(code: string): number {
  return [0, 3, 4].find((scale) => CODES_BY_SCALE[scale].includes(code)) ?? 2;
}

/** Minor units, not rounded, but free of binary noise: 1.005 at scale 3 is 1005, not 1004.9999999999999. */
export function exactMinor(major: number, scale: number): number {
  const minor = major * 10 ** scale;
  const whole = Math.round(minor);
  return Math.abs(minor - whole) <= 1e-9 + Math.abs(minor) * 1e-15 ? whole : Number(minor.toPrecision(15));
}

/** The nearest whole number of minor units. */
export function toMinor(major: number, scale: number): number {
  return Math.round(exactMinor(major, scale));
}

export function toMajor(amountMinor: number, scale: number): number {
  return amountMinor / 10 ** scale;
}
