import { describe, expect, test } from 'vitest';
import { DemandCurve } from '../../lib/route/demand.ts';
import { formatTime } from '../../lib/text/clock.ts';
import { csv, imported, stops, stopTimes, timetable } from './feeds.ts';

const calling = (...times) => ({
  'stop_times.txt': stopTimes(...times.map((time, i) => `T,${time},${time},${'ABCD'[i]},${i}`)),
});

describe('stops', () => {
  test('a trip becomes its stops, with names, places and the minutes at which it leaves them', async () => {
    const { route } = await imported();
    expect(route).toMatchObject({ name: 'Łąka – Dwór (line 7, trip T)', timeZone: 'Europe/Warsaw' });
    expect(route.vehicle).toEqual({ seats: 20 });
    expect(route.stops).toEqual([
      { id: 'A', name: 'Łąka', minutesAfterStart: 0, lat: 50, lon: 20 },
      { id: 'B', name: 'Brzeg', minutesAfterStart: 12, arrivesAfterStart: 10, lat: 50.1, lon: 20 },
      { id: 'C', name: 'Most, Stary', minutesAfterStart: 30, lat: 50.2, lon: 20 },
      { id: 'D', name: 'Dwór', minutesAfterStart: 60, lat: 50.4, lon: 20 },
    ]);
  });

  test('rows may be unsorted, repeated, and mixed with those of a trip whose id holds this one', async () => {
    const rows = ['T,9:00:00,,D,10', 'T2,bad,bad,Z,1', 'T,,8:30:00,C,9', 'T,8:00:00,,A,1', 'T,,8:30:00,C,9'];
    const { route, minutes } = await imported({ 'stop_times.txt': stopTimes(...rows) });
    expect(route.stops.map(({ id }) => id)).toEqual(['A', 'C', 'D']);
    expect(minutes).toEqual([0, 30, 60]);
  });

  test('stops with one sequence number are ordered by their times', async () => {
    const { fares } = await imported({ 'stop_times.txt': stopTimes('T,9:00:00,,B,0', 'T,8:00:00,,A,0') });
    expect(fares).toEqual({ AB: 100 });
  });

  test('a stop without a time keeps its place in the file among those of its sequence number', async () => {
    const rows = ['T,8:00,,A,1', 'T,9:00,,B,2', 'T,,,C,2', 'T,11:00,,D,3'];
    const { route } = await imported({ 'stop_times.txt': stopTimes(...rows, ...rows) });
    expect(route.stops.map(({ id }) => id)).toEqual(['A', 'B', 'C', 'D']);
  });

  test('a wait on two rows is one stop, with the boarding rules of both', async () => {
    const rows = ['T,7:50,,A,1', 'T,8:00,,A,2', 'T,9:00,,B,3,1,0', 'T,9:10,,B,4,0,1', 'T,10:00,,C,5'];
    const feed = { 'stop_times.txt': stopTimes(...rows) };
    const { route, fares, minutes } = await imported(feed);
    expect([minutes, route.stops[1].arrivesAfterStart]).toEqual([[0, 70, 120], 60]);
    expect(Object.keys(fares)).toEqual(['AB', 'AC', 'BC']);
    expect((await timetable(feed, '2026-01-05', '2026-01-05')).times).toEqual(['2026-01-05T08:00:00+01:00']);
  });

  test('a trip that runs on as another gets a remark', async () => {
    const transfers = csv('from_trip_id,to_trip_id,transfer_type', 'T,U,4', 'T,V,5', 'W,X,4');
    const { remarks } = await imported({ 'transfers.txt': transfers });
    expect(remarks.match(/trip .* runs on as "\w"/g)).toEqual(['trip "T" runs on as "U"']);
  });

  test('only pairs with boarding and alighting are sold, and a stop on request counts', async () => {
    const rows = ['T,8:00:00,,A,1,0,1', 'T,8:10:00,,B,2,3,1', 'T,8:20:00,,C,3,1,2', 'T,8:30:00,,D,4,1,'];
    const { fares } = await imported({ 'stop_times.txt': stopTimes(...rows) });
    expect(Object.keys(fares)).toEqual(['AC', 'AD', 'BC', 'BD']);
  });

  test('a stop that is called at again gets an id that no other stop has', async () => {
    const { route, remarks } = await imported({
      'stops.txt': stops('A,Depot,50,20', 'A~2,Other,50.1,20', '__proto__,Odd,50.2,20'),
      'stop_times.txt': stopTimes(...['A', '__proto__', 'A', 'A~2', 'A'].map((id, i) => `T,8:0${i}:00,,${id},${i}`)),
    });
    expect(route.stops.map(({ id }) => id)).toEqual(['A', '__proto__', 'A~3', 'A~2', 'A~4']);
    expect(route.stops[4].name).toBe('Depot');
    expect(route.relations).toHaveLength(10 - 3);
    expect(remarks).toContain('stop "A" is called at again, and is "A~3" there');
  });

  test('a loop sells no ride from a stop to itself, and --fare is that of its longest ride', async () => {
    const { fares } = await imported({
      'stop_times.txt': stopTimes('T,8:00,,A,1', 'T,,,C,2', 'T,,,D,3', 'T,9:00,,A,4'),
    });
    // The legs are 1 : 1 : 2, and the longest ride is the last two.
    expect(fares).toEqual({ AC: 46.67, AD: 73.33, CD: 46.67, 'CA~2': 100, 'DA~2': 73.33 });
  });

  test('a platform takes the name and place that it lacks from its station', async () => {
    const { route } = await imported({
      ...calling('8:00:00', '9:00:00'),
      'stops.txt': stops('S,Central,51,21', 'A,,,,,S', 'B,Platform 2,52,22,,S'),
    });
    expect(route.stops).toMatchObject([
      { id: 'A', name: 'Central', lat: 51, lon: 21 },
      { id: 'B', name: 'Platform 2', lat: 52, lon: 22 },
    ]);
  });

  test('areas served on demand are left out', async () => {
    const rows = ['T,8:00:00,A,1,', 'T,,,2,suburb', 'T,9:00:00,D,3,'];
    const file = csv('trip_id,departure_time,stop_id,stop_sequence,location_id', ...rows);
    expect((await imported({ 'stop_times.txt': file })).fares).toEqual({ AD: 100 });
  });
});

describe('times', () => {
  test.each([
    ['blank times are spread by distance', ['8:00:00', '', '', '9:00:00'], [0, 15, 30, 60]],
    ['a blank last time is the one before it', ['8:00:00', '8:10:00', ''], [0, 10, 10]],
    ['times may pass 24:00', ['23:50:00', '24:10:30', '49:50:00'], [0, 20.5, 1560]],
    ['times that start again at 00:00 are on the next day', ['23:50', '00:10', '13:50'], [0, 20, 840]],
    [
      '00:00:00 is a blank where the next time fits the same day',
      ['8:00', '00:00:00', '0:00', '10:00'],
      [0, 30, 60, 120],
    ],
    ['00:00:00 is midnight where that fits', ['23:50', '00:00:00', '24:10'], [0, 10, 20]],
    ['00:00:00 is midnight before a time of the next day', ['23:50', '00:00:00', '00:10'], [0, 10, 20]],
    ['a time that slips backwards is held', ['8:00:00', '8:20:00', '8:19:00', '8:40:00'], [0, 20, 20, 40]],
    ['times may have AM and PM', ['12:30:00 AM', '11:30:00 AM', '12:30:00 PM', '1:30 pm'], [0, 660, 720, 780]],
  ])('%s', async (_, times, minutes) => {
    expect((await imported(calling(...times))).minutes).toEqual(minutes);
  });

  test('a window stands in for a time: its start, or at the last stop its end', async () => {
    const header =
      'trip_id,departure_time,stop_id,stop_sequence,start_pickup_drop_off_window,end_pickup_drop_off_window';
    const feed = { 'stop_times.txt': csv(header, 'T,,A,1,8:00,8:20', 'T,9:00,B,2', 'T,,C,3,9:30,10:00') };
    expect((await imported(feed)).minutes).toEqual([0, 60, 120]);
    expect((await timetable(feed, '2026-01-05', '2026-01-05')).times).toEqual(['2026-01-05T08:00:00+01:00']);
  });

  test('a blank time lies between leaving one stop and reaching the next', async () => {
    const rows = ['T,7:00:00,8:00:00,A,1', 'T,,,B,2', 'T,8:20:00,8:50:00,C,3'];
    const { minutes, remarks } = await imported({ 'stop_times.txt': stopTimes(...rows) });
    expect(minutes).toEqual([0, 10, 50]);
    expect(remarks).toContain('Guessed: the times at 1 of 3 stops');
  });
});

describe('--fare', () => {
  test('a journey costs a fifth of the fare, and the rest by its share of the distance', async () => {
    const { fares, remarks } = await imported();
    expect(fares).toEqual({ AB: 40, AC: 60, AD: 100, BC: 40, BD: 80, CD: 60 });
    expect(remarks).toContain('Guessed: the usual fares of 6 of 6 relations');
  });

  test("the feed's own distances come before the crow's", async () => {
    const rows = ['T,8:00:00,,A,1', 'T,,,B,2,,,9', 'T,9:00:00,,C,3,,,10'];
    const { fares, minutes } = await imported({ 'stop_times.txt': stopTimes(...rows) });
    expect(fares).toEqual({ AB: 92, AC: 100, BC: 28 });
    expect(minutes).toEqual([0, 54, 60]);
  });

  test.each([
    ['850.5', '"1,204.25"'],
    ['"850,5"', '"1.204,25"'],
    ['850.5', '1 204.25'],
    ['8.505e2', '1204.25'],
  ])('distances may be written %s and %s', async (first, second) => {
    const rows = ['T,8:00,,A,1,,,0', `T,9:00,,B,2,,,${first}`, `T,10:00,,C,3,,,${second}`];
    // 6 + 24 × 850.5 / 1204.25
    expect((await imported({ 'stop_times.txt': stopTimes(...rows) }, { fare: 30 })).fares.AB).toBe(22.95);
  });

  test.each(['', 'far', '5'])('distances that end in "%s" are not used, and a remark says so', async (last) => {
    const rows = ['T,8:00,,A,1,,,0', 'T,9:00,,B,2,,,9', `T,10:00,,C,3,,,${last}`];
    const { fares, remarks } = await imported({ 'stop_times.txt': stopTimes(...rows) });
    expect(fares.AB).toBe(60);
    expect(remarks).toContain('shape_dist_traveled is not used');
  });

  test('two stops in one place still have a fare', async () => {
    const feed = { ...calling('8:00', '', '9:00'), 'stops.txt': stops('A,a,50,20', 'B,b,50,20', 'C,c,51,20') };
    expect((await imported(feed)).fares).toEqual({ AB: 20, AC: 100, BC: 100 });
  });

  test.each([
    ['the same coordinates', ['A,a,50,20', 'B,b,50,20', 'C,c,50,20']],
    ['no coordinates', ['A,a', 'B,b', 'C,c']],
    ['one at 0, 0', ['A,a,50,20', 'B,b,0,0', 'C,c,51,20']],
  ])('stops with %s are priced by time, or evenly if no time passes', async (_, rows) => {
    const faresAt = async (...times) => (await imported({ ...calling(...times), 'stops.txt': stops(...rows) })).fares;
    expect(await faresAt('8:00', '8:15', '9:00')).toEqual({ AB: 40, AC: 100, BC: 80 });
    expect(await faresAt('8:00', '8:00', '8:00')).toEqual({ AB: 60, AC: 100, BC: 60 });
  });

  test.each([
    ['JPY', 1001, [400, 1001, 2002]],
    ['KWD', 1.005, [0.402, 1.005, 2.01]],
    ['JPY', 0.1, [0, 1, 2]],
  ])('a profile in %s around %d is in whole minor units', async (currency, fare, prices) => {
    const { route } = await imported(calling('8:00', '9:00'), { currency, fare });
    expect(route.relations[0].acceptance.map(({ price }) => price)).toEqual(prices);
  });
});

describe('demand', () => {
  test.each([0, 1, 77.7, 20_000])('--clients %d is the area under the curve', async (clients) => {
    expect(new DemandCurve((await imported({}, { clients })).route.demand).total).toBeCloseTo(clients, 8);
  });

  test('by default the busiest leg just fills at the usual fares', async () => {
    // Four of six relations use the middle leg, and half of their clients buy: 60 × 4/6 × 1/2 = 20 seats.
    expect(new DemandCurve((await imported()).route.demand).total).toBeCloseTo(60, 8);
  });
});

describe('a trip past 64 stops', () => {
  const ids = Array.from({ length: 66 }, (_, i) => `S${i}`);
  const long = (passed = []) => ({
    'stops.txt': stops(...ids.map((id, i) => `${id},Stop ${i},${50 + i / 100},20`)),
    'stop_times.txt': stopTimes(
      ...ids.map((id, i) => `T,${formatTime(i * 60)},,${id},${i},${passed.includes(id) ? '1,1' : ''}`),
    ),
  });

  test('is refused with the options that shorten it', async () => {
    await expect(imported(long())).rejects.toThrow(/66 stops.*limit.* 64.*--stops.*at least 2.*--skip-stops.*S0,S1,/);
  });

  test('is imported without the stops named by --skip-stops', async () => {
    const { route } = await imported(long(), { skipStops: ['S1,S2'] });
    expect(route.stops.map(({ id }) => id)).toEqual(['S0', ...ids.slice(3)]);
    expect(route.relations).toHaveLength((64 * 63) / 2);
  });

  test("keeps its minutes from the trip's start under --stops, so that its timetable still holds", async () => {
    const { minutes, fares } = await imported(long(), { stops: ['S50', 'S10,S30'] });
    expect(minutes).toEqual([10, 30, 50]);
    expect(fares).toEqual({ S10S30: 60, S10S50: 100, S30S50: 60 });
  });

  test('first loses the stops that it only passes', async () => {
    expect((await imported(long(['S4', 'S5']))).route.stops).toHaveLength(64);
  });
});

test.each([
  [{}, { trip: 'U' }, 'trips.txt: has no trip "U"'],
  [{}, { stops: ['A,Z'] }, `--stops names "Z", but the trip's stops are A,B,C,D`],
  [{}, { stops: ['A'] }, 'keep more stops'],
  [calling('8:00:00'), {}, 'stop_times.txt: trip "T" has one stop'],
  [calling('', '9:00:00'), {}, 'stop_times.txt line 2: departure_time is missing'],
  [calling('8:00:00', '8:61:00'), {}, 'stop_times.txt line 3: arrival_time is "8:61:00"; it must be a time'],
  [{ 'stop_times.txt': stopTimes('T,8:00,,A,1', 'T,9:00,,B,x') }, {}, 'line 3: stop_sequence is "x"'],
  [{ 'stop_times.txt': stopTimes('T,8:00,,A,1', 'T,9:00,,Z,2') }, {}, 'line 3: stop_id "Z" is not in stops.txt'],
  [{ 'stop_times.txt': stopTimes('T,8:00,,A,1,1', 'T,9:00,,B,2') }, {}, 'has no stop to board at'],
  [{ 'stop_times.txt': stopTimes('T,8:00,,A,1,7', 'T,9:00,,B,2') }, {}, 'pickup_type is "7"; it must be 0, 1, 2 or 3'],
  [{ ...calling('8:00', '9:00'), 'stops.txt': stops('A,a,95,20', 'B') }, {}, 'stops.txt line 2: stop_lat is "95"'],
  [{ 'agency.txt': csv('agency_timezone', 'Mars/Base') }, {}, 'agency.txt line 2: agency_timezone is "Mars/Base"'],
  [
    { 'trips.txt': csv('route_id,service_id,trip_id', 'R,a,T', 'R,b,T') },
    {},
    'line 3: trip_id "T" is already on line 2',
  ],
])('a fault is named with its place (%#)', async (feed, request, message) => {
  await expect(imported(feed, request)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});
