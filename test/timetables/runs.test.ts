import fc from 'fast-check';
import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { dayOf, formatDay, formatTime } from '../../lib/text/clock.ts';
import { sizeOf } from '../../lib/timetables/check.ts';
import { shiftedTimes } from '../../lib/timetables/handover.ts';
import { coursesOf, daysIn, runsOn } from '../../lib/timetables/runs.ts';
import { smallRoute } from '../support/service.ts';
import { longerRoute } from './depot.ts';

const startOf = (time, date, timeZone = 'Europe/Warsaw') =>
  coursesOf({ id: 'a', time }, { id: 'R', route: smallRoute({ timeZone }) })(dayOf(date)).departsAt;

test.each([
  ['08:30', '2030-03-30', '2030-03-30T08:30:00+01:00'],
  ['08:30', '2030-03-31', '2030-03-31T08:30:00+02:00'],
  ['08:30', '2030-10-27', '2030-10-27T08:30:00+01:00'],
  ['25:10:30', '2030-12-31', '2031-01-01T01:10:30+01:00'],
  // Times count from noon less twelve hours, which is 23:00 in spring and 01:00 in autumn.
  ['00:30', '2030-03-31', '2030-03-30T23:30:00+01:00'],
  ['00:30', '2030-10-27', '2030-10-27T01:30:00+02:00'],
  ['27:00', '2030-03-30', '2030-03-31T04:00:00+02:00'],
])('a run at %s on %s starts at %s', (time, date, start) => {
  expect(startOf(time, date)).toBe(start);
});

test('starts are those that Temporal gives, in zones with odd offsets and changes', () => {
  const zones = [
    'America/Santiago',
    'Australia/Lord_Howe',
    'Asia/Kathmandu',
    'Pacific/Kiritimati',
    'Pacific/Pago_Pago',
  ];
  const days = daysIn({ first: dayOf('2030-01-01'), last: dayOf('2030-12-31') });
  const times = fc.sample(fc.integer({ min: 0, max: 359_999 }), { seed: 1, numRuns: days.length });
  for (const timeZone of zones) {
    for (const [i, day] of days.entries()) {
      const noon = Temporal.PlainDate.from(formatDay(day)).toZonedDateTime({ timeZone, plainTime: '12:00' });
      const expected = noon.add({ seconds: times[i] - 43_200 }).toString({ timeZoneName: 'never' });
      expect(startOf(formatTime(times[i]), formatDay(day), timeZone)).toBe(expected);
    }
  }
});

test('a run starts on its weekdays between its dates, and on those added, but never on those excepted', () => {
  const run = {
    weekdays: ['mon', 'fri'],
    from: '2030-01-04',
    to: '2030-01-14',
    also: ['2030-01-02', '2030-01-20', '2030-01-21'],
    except: ['2030-01-11', '2030-01-21'],
  };
  const january = daysIn({ first: dayOf('2030-01-01'), last: dayOf('2030-01-31') });
  expect(january.filter(runsOn(run)).map((day) => formatDay(day).slice(8))).toEqual(['02', '04', '07', '14', '20']);
});

test("a timetable's size is that of its busiest period", () => {
  const summer = { from: '2030-07-01', to: '2030-07-05' };
  expect(sizeOf({ daysAhead: 9, runs: [{}, summer, summer] }, dayOf('2030-01-01'))).toBe(10 + 5 + 5);
});

test.each([
  ['a run with no times of its own gets none', {}, {}],
  ['a slow run stays as much behind', { minutes: [0, 14, 30] }, { minutes: [0, 7, 19, 35], arrivals: [0, 7, 19, 35] }],
  [
    'a fast run is not held up by the new stop',
    { minutes: [0, 2, 20], arrivals: [0, 1, 20] },
    { minutes: [0, 6, 7, 25], arrivals: [0, 6, 6, 25] },
  ],
])('with a stop added, %s', (_, own, shifted) => {
  expect(shiftedTimes(own, smallRoute(), longerRoute())).toEqual(shifted);
});
