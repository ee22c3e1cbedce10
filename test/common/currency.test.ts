import { expect, test } from 'vitest';
import { currencyScale, toMinor } from '../../lib/common/currency.ts';

test("decimals are ISO 4217's, also where Intl shows others", () => {
  expect(['EUR', 'JPY', 'KWD', 'IQD', 'HUF', 'IDR', 'ISK'].map(currencyScale)).toEqual([2, 0, 3, 3, 2, 2, 0]);
});

test.each([
  [19.99, 2, 1999],
  [1.15, 2, 115],
  [1.005, 3, 1005],
  [1.005, 2, 101],
  [1200, 0, 1200],
  [999_999_999.999, 3, 999_999_999_999],
])('%d at scale %d is %d minor units', (major, scale, minor) => {
  expect(toMinor(major, scale)).toBe(minor);
});
