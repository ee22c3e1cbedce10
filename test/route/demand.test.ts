import { expect, test } from 'vitest';
import { DemandCurve } from '../../lib/route/demand.ts';

const curve = new DemandCurve([
  { hoursBefore: 10, perHour: 4 },
  { hoursBefore: 30, perHour: 0 },
  { hoursBefore: 20, perHour: 2 },
]);

test('the rate is linear between points in any order, level down to hour 0, and zero before the first', () => {
  expect([0, 5, 15, 25, 31].map((hours) => curve.perHour(hours))).toEqual([4, 4, 3, 1, 0]);
});

test('the clients left are the area under the rate', () => {
  expect([-1, 0, 5, 15, 30, 1000].map((hours) => curve.clientsLeft(hours))).toEqual([0, 0, 20, 57.5, 80, 80]);
});

test('the hours at which so many clients are left invert it', () => {
  for (const hours of [0, 3, 10, 15, 29, 30])
    expect(curve.hoursWhenLeft(curve.clientsLeft(hours))).toBeCloseTo(hours, 9);
});
