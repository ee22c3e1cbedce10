import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { departureId, tripName } from '../../lib/gtfs/ids.ts';
import { calendar, csv, stopTimes, timetable } from './feeds.ts';

const leaving = (time) => ({ 'stop_times.txt': stopTimes(`T,${time},${time},A,1`, 'T,99:00:00,,B,2') });
const exceptions = (...rows) => csv('service_id,date,exception_type', ...rows);
const frequencies = (...rows) => ({
  'frequencies.txt': csv('trip_id,start_time,end_time,headway_secs,exact_times', ...rows),
});
const datesOf = ({ times }) => times.map((time) => time.slice(5, 10));

describe('calendars', () => {
  test('a trip leaves on each service date, both ends included', async () => {
    expect((await timetable({}, '2026-01-05', '2026-01-06')).departures).toEqual([
      { id: 'T-20260105', departsAt: '2026-01-05T08:00:00+01:00' },
      { id: 'T-20260106', departsAt: '2026-01-06T08:00:00+01:00' },
    ]);
  });

  test('exceptions add and remove dates, also outside the weekly range', async () => {
    const feed = {
      'calendar.txt': calendar('daily,1,0,0,0,0,0,1,20260105,20260119', 'other,1,1,1,1,1,1,1,20260101,20261231'),
      'calendar_dates.txt': exceptions('daily,20260112,2', 'daily,20260130,1', 'daily,20260105,1', 'other,20260118,2'),
    };
    expect(datesOf(await timetable(feed, '2026-01-01', '2026-01-31'))).toEqual([
      '01-05',
      '01-11',
      '01-18',
      '01-19',
      '01-30',
    ]);
  });

  test('calendar_dates.txt alone is a calendar', async () => {
    const feed = {
      'calendar.txt': undefined,
      'calendar_dates.txt': exceptions('daily,20280301,1', 'daily,20280229,1'),
    };
    expect(datesOf(await timetable(feed, '0001-01-01', '9999-12-31'))).toEqual(['02-29', '03-01']);
  });

  test('a date may have been saved as a number, unless digits were lost', async () => {
    const on = (date) => timetable({ 'calendar_dates.txt': exceptions(`daily,${date},2`) }, '2026-01-10', '2026-01-11');
    for (const date of ['20260110.0', '2.0260110E+07', '2026-01-10'])
      expect(datesOf(await on(date))).toEqual(['01-11']);
    await expect(on('2.026011E+07')).rejects.toThrow('a date written YYYYMMDD');
  });

  test('a period past the end of the feed is empty, and a remark gives the dates that it covers', async () => {
    const { departures, remarks } = await timetable({}, '2027-01-01', '2027-01-31');
    expect(departures).toEqual([]);
    expect(remarks).toContain('only from 2026-01-01 to 2026-12-31');
  });
});

describe('clocks', () => {
  // In Warsaw, 02:00 becomes 03:00 on 29 March 2026, and 03:00 becomes 02:00 on 25 October.
  test.each([
    ['24:01:00', '2026-12-31', '2027-01-01T00:01:00+01:00'],
    ['08:00:00', '2026-03-29', '2026-03-29T08:00:00+02:00'],
    ['00:30:00', '2026-03-29', '2026-03-28T23:30:00+01:00'],
    ['02:30:00', '2026-03-29', '2026-03-29T01:30:00+01:00'],
    ['26:30:00', '2026-03-28', '2026-03-29T03:30:00+02:00'],
    ['00:30:00', '2026-10-25', '2026-10-25T01:30:00+02:00'],
    ['02:30:00', '2026-10-25', '2026-10-25T02:30:00+01:00'],
    ['26:30:00', '2026-10-24', '2026-10-25T02:30:00+02:00'],
  ])('%s on %s is %s, counted from noon less twelve hours', async (time, date, departsAt) => {
    const { departures } = await timetable(leaving(time), date, date);
    expect(departures).toEqual([{ id: `T-${date.replaceAll('-', '')}`, departsAt }]);
  });
});

describe('headways', () => {
  test('runs start at start_time and stop before end_time, and overlapping rows give each once', async () => {
    const feed = frequencies(
      'T,7:00:00,7:40:00,1200',
      'T,6:00:00,7:00:01,1800',
      'T,23:30:00,24:30:00,1800',
      'U,1:00,2:00,60',
    );
    const { departures, remarks } = await timetable(feed, '2026-01-05', '2026-01-05');
    expect(departures.map(({ id, departsAt }) => `${id} ${departsAt}`)).toEqual([
      'T-20260105-060000 2026-01-05T06:00:00+01:00',
      'T-20260105-063000 2026-01-05T06:30:00+01:00',
      'T-20260105-070000 2026-01-05T07:00:00+01:00',
      'T-20260105-072000 2026-01-05T07:20:00+01:00',
      'T-20260105-233000 2026-01-05T23:30:00+01:00',
      'T-20260105-240000 2026-01-06T00:00:00+01:00',
    ]);
    expect(remarks).toContain('promises only a headway');
  });

  test('the hour that comes twice has two runs with two ids', async () => {
    const { departures, remarks } = await timetable(
      frequencies('T,1:00:00,3:00:00,3600,1'),
      '2026-10-25',
      '2026-10-25',
    );
    expect(departures).toEqual([
      { id: 'T-20261025-010000', departsAt: '2026-10-25T02:00:00+02:00' },
      { id: 'T-20261025-020000', departsAt: '2026-10-25T02:00:00+01:00' },
    ]);
    expect(remarks).toBe('');
  });

  test('the runs of service days that overlap are in order of time', async () => {
    const { times } = await timetable(frequencies('T,1:00:00,27:00:00,90000'), '2026-01-05', '2026-01-06');
    expect(times.map((time) => time.slice(8, 13))).toEqual(['05T01', '06T01', '06T02', '07T02']);
  });
});

describe('ids', () => {
  test('a departure keeps its id in another period, and after its time has changed', async () => {
    const [, before] = (await timetable({}, '2026-01-04', '2026-01-05')).departures;
    const [after] = (await timetable(leaving('08:05:00'), '2026-01-05', '2026-02-01')).departures;
    expect(after.id).toBe(before.id);
  });

  test("--prefix takes the place of the trip's id", async () => {
    const { departures } = await timetable({}, '2026-01-05', '2026-01-05', { prefix: 'morning' });
    expect(departures[0].id).toBe('morning-20260105');
  });

  test('an id for a name with other characters is the same in every release', async () => {
    // The hash is the start of: printf 'Kraków 7:15' | sha256sum
    expect(departureId(await tripName('Kraków 7:15'), 0)).toBe('Krakow_7_15-19700101.adc992066d9e7f5d');
  });

  test('ids are valid whatever the trip id holds, and never collide', async () => {
    const alike = [
      'a b',
      'a_b',
      'a/b',
      'A_b',
      '_a',
      'Скопје',
      'Велес',
      'a',
      'a-19700101',
      departureId(await tripName('a b'), 0),
    ];
    const long = [46, 47, 48, 300].flatMap((length) => ['1', '2'].map((end) => end.padStart(length, 'x')));
    const random = fc.sample(fc.string({ unit: 'grapheme', maxLength: 70, size: 'max' }), { numRuns: 500, seed: 1 });
    const names = await Promise.all([...new Set([...alike, ...long, ...random])].map(tripName));
    const ids = names.flatMap((name) =>
      [0, 1].flatMap((day) => [undefined, 0, 999 * 3600].map((time) => departureId(name, day, time))),
    );
    expect(ids.filter((id) => !/^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/.test(id))).toEqual([]);
    expect(new Set(ids).size).toBe(ids.length);
  });
});

test.each([
  [{ 'calendar.txt': undefined }, 'trips.txt line 2: service_id "daily" is in neither calendar.txt nor'],
  [{ 'calendar.txt': calendar('daily,1,1,1,1,1,1,1,20260230,20261231') }, 'line 2: start_date is "20260230"'],
  [{ 'calendar.txt': calendar('daily,1,1,1,1,1,1,1,01/02/2026,20261231') }, 'it must be a date written YYYYMMDD'],
  [{ 'calendar_dates.txt': exceptions('daily,20260105,3') }, 'line 2: exception_type is "3"; it must be 1 or 2'],
  [frequencies('T,6:00:00,7:00:00,0'), 'frequencies.txt line 2: headway_secs is "0"'],
  [frequencies('T,6:00:00,7:00:00,"3,600"'), 'headway_secs is "3,600"; it must be a whole number'],
  [frequencies('T,6:00:00,7:00:00,3.000'), 'headway_secs is "3.000"; it must be a whole number'],
  [frequencies('T,23:00:00,1:00:00,600'), 'as 25:00:00'],
  [frequencies('T,0:00:00,999:00:00,1'), 'line 2: gives more than the limit of 100,000 departures'],
  [frequencies('T,0:00:00,24:00:00,60'), 'runs 525,600 times, over the limit of 100,000 departures'],
])('a fault is named with its place (%#)', async (feed, message) => {
  await expect(timetable(feed, '2026-01-01', '2026-12-31')).rejects.toThrow(message);
});
