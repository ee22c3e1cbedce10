import { expect, test } from 'vitest';
import { formatMoney, formatPrice, formatSum, parsePercent, parsePrice } from '../../lib/console/numbers.ts';
import { locate } from '../../lib/console/routes/faults.ts';
import {
  formatInstant,
  fromLocalInput,
  isDate,
  mondayOf,
  parseTime,
  periodOf,
  startOfDay,
} from '../../lib/console/time.ts';
import { syntaxFault } from '../../lib/route/json-syntax.ts';

test.each([
  [1999, 'EUR', 2, '€19.99'],
  [1200, 'JPY', 0, '¥1,200'],
  [1005, 'KWD', 3, 'KWD\u00a01.005'],
  [1005, 'IQD', 3, 'IQD\u00a01.005'],
])('%i %s is shown with %i decimals', (amount, currency, scale, text) => {
  expect(formatMoney({ amount, currency, scale })).toBe(text);
});

test('a cost that rounds to zero has no minus sign', () => {
  expect(formatPrice(-1e-9, 'EUR')).toBe('€0.00');
});

test.each([
  ['19.99', 'EUR', 19.99],
  ['12,5', 'EUR', 12.5],
  ['.5', 'EUR', 0.5],
  ['0', 'JPY', 0],
  ['1.005', 'KWD', 1.005],
])('the price %s in %s is %f', (text, currency, price) => {
  expect(parsePrice(text, currency)).toBe(price);
});

test.each([
  ['', 'EUR', /Enter a number/],
  ['-1', 'EUR', /Enter a number/],
  ['1e3', 'EUR', /Enter a number/],
  ['1.005', 'EUR', /at most 2 decimals/],
  ['1,000', 'JPY', /whole number/],
  ['1,200', 'KWD', /1.200 or 1200/],
])('the price "%s" in %s is refused, not guessed', (text, currency, message) => {
  expect(() => parsePrice(text, currency)).toThrow(message);
});

test("times are read and shown in the route's zone, also when its clocks change", () => {
  expect(formatInstant('2030-06-30T22:05:00Z', 'Europe/Warsaw')).toBe('Mon 1 Jul 2030, 00:05');
  expect(fromLocalInput('2030-01-10T08:30', 'Asia/Kathmandu')).toBe('2030-01-10T08:30:00+05:45');
  expect(fromLocalInput('2030-10-27T02:30', 'Europe/Warsaw')).toBe('2030-10-27T02:30:00+02:00');
  expect(() => fromLocalInput('2030-03-31T02:30', 'Europe/Warsaw')).toThrow(/clocks skip/);
  expect(startOfDay('2030-07-01', 'Europe/Warsaw')).toBe('2030-07-01T00:00:00+02:00');
});

test('a day on which the clocks change is as long as they make it', () => {
  expect(periodOf('2030-03-31', '2030-03-31', 'Europe/Warsaw')).toEqual({
    after: '2030-03-31T00:00:00+01:00',
    before: '2030-04-01T00:00:00+02:00',
  });
  expect(['2030-02-03', '2030-02-04'].map(mondayOf)).toEqual(['2030-01-28', '2030-02-04']);
});

test('times of day are read as people type them, and dates only if they exist', () => {
  expect(['8:05', '08.05', '805', '25:10'].map(parseTime)).toEqual(['08:05', '08:05', '08:05', '25:10']);
  for (const text of ['', '8', '8:60', '48:00', '8 pm']) expect(() => parseTime(text)).toThrow(/Enter a time/);
  expect(['2032-02-29', '2030-02-29', '2030-13-01', '0203-01-01', ''].map(isDate)).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
});

test('percentages become exact factors, and currencies are never added together', () => {
  expect(['115', '7 %', '33,3'].map(parsePercent(0, 200))).toEqual([1.15, 0.07, 0.333]);
  const amounts = [150, 2, 275].map((amount, i) =>
    i === 1 ? { amount, currency: 'JPY', scale: 0 } : { amount, currency: 'EUR', scale: 2 },
  );
  expect(formatSum(amounts)).toBe('€4.25 + ¥2');
});

test('an error is traced to its value, or to the object that lacks it', () => {
  const text = '{\n"stops": [\n{"id": "A"},\n{}\n],\n"partySizes": {"2.5": 1}\n}';
  const paths = ['stops[0].id', 'stops[1].id', 'partySizes["2.5"]', 'currency'];
  const found = locate(
    text,
    paths.map((path) => ({ path, message: '' })),
  );
  expect(found.map(({ line, offset, length }) => [line, text.slice(offset, offset + length)])).toEqual([
    [3, '"id": "A"'],
    [4, '{}'],
    [6, '"2.5": 1'],
    [1, ''],
  ]);
});

test('text that is not JSON is traced to its line', () => {
  expect(syntaxFault('{\n"a": 1\n"b": 2}')).toMatchObject({ line: 3, message: 'is not valid JSON: comma expected' });
  expect(syntaxFault('{"a": 1,}')).toBeDefined();
  expect(syntaxFault('{"a": 1}')).toBeUndefined();
});
