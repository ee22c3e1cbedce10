import { describe, expect, test } from 'vitest';
import { csv, imported, stops } from './feeds.ts';

// Stops A and B are in zone 1, C in zone 2 and D in zone 3.
const feedWith = (fares, rules) => ({
  'fare_attributes.txt': csv('fare_id,price,currency_type,agency_id', ...fares),
  'fare_rules.txt': rules && csv('fare_id,route_id,origin_id,destination_id,contains_id', ...rules),
});
const priced = (feed, request = {}) => imported(feed, { currency: undefined, fare: undefined, ...request });
const flat = (fare) => ({ AB: fare, AC: fare, AD: fare, BC: fare, BD: fare, CD: fare });

test('a fare without rules is for every journey, in its own currency', async () => {
  const { route, fares, remarks } = await priced(feedWith(['f,19.99,EUR']), { fare: 5 });
  expect(route.currency).toBe('EUR');
  expect(fares).toEqual(flat(19.99));
  expect(remarks).toContain('--fare is not used');
});

test('a blank zone matches any, and of rules that say as much the cheapest applies', async () => {
  const feed = feedWith(
    ['in,2,EUR', 'out,9,EUR', 'end,7,EUR', 'back,1,EUR'],
    ['in,,1,1', 'out,,1,', 'end,,,3', 'back,,2,1'],
  );
  expect((await priced(feed)).fares).toEqual({ AB: 2, AC: 9, AD: 7, BC: 9, BD: 7, CD: 7 });
});

test("a rule for the trip's route comes before a fare without rules, and other routes' rules don't count", async () => {
  const feed = feedWith(['any,3,EUR', 'express,5,EUR', 'local,1,EUR'], ['express,R', 'local,Q']);
  expect((await priced(feed)).fares).toEqual(flat(5));
});

test('contains_id rules apply to a journey through exactly their zones', async () => {
  const feed = feedWith(
    ['one,2,EUR', 'inner,4,EUR', 'outer,5,EUR', 'all,8,EUR', 'bypass,1,EUR'],
    [
      'one,,,,1',
      'inner,,,,1',
      'inner,,,,2',
      'outer,,,,2',
      'outer,,,,3',
      'all,,,,1',
      'all,,,,2',
      'all,,,,3',
      'bypass,,,,1',
      'bypass,,,,3',
    ],
  );
  expect((await priced(feed)).fares).toEqual({ AB: 2, AC: 4, AD: 8, BC: 4, BD: 8, CD: 5 });
  expect((await priced(feed, { stops: ['A,D'] })).fares).toEqual({ AD: 8 });
});

test('the rule that says most of a ride wins, also over a cheaper one', async () => {
  const feed = feedWith(['local,3,EUR', 'express,20,EUR', 'line,9,EUR'], ['local,,1,3', 'express,R,1,3', 'line,R']);
  expect((await priced(feed)).fares).toEqual({ ...flat(9), AD: 20, BD: 20 });
});

test("a station's zone is ignored", async () => {
  const feed = {
    ...feedWith(['f,4,EUR', 'any,9,EUR'], ['f,,z,z']),
    'stops.txt': stops('S,s,50,20,z', 'A,a,,,,S', 'B,b,,,,S', 'C', 'D'),
  };
  expect((await priced(feed)).fares).toEqual(flat(9));
});

test.each([
  [['adult,20,EUR', 'child,10,EUR', 'bike,3,EUR'], undefined, '"child" (10), "bike" (3)'],
  [['f1,10,EUR', 'f2,20,EUR'], ['f1,R', 'f2,R'], '"f1" (10)'],
  [['single,20,EUR', 'monthly_pass,90,EUR', 'Return,36,EUR'], undefined, '"monthly_pass" (90), "Return" (36)'],
  [['standard,20,EUR', 'sleeper,45,EUR'], undefined, '"sleeper" (45)'],
])("of the fares %j for one ride, an adult's single is the usual one", async (tickets, rules, passedOver) => {
  const { fares, remarks } = await priced(feedWith(tickets, rules));
  expect(fares).toEqual(flat(20));
  expect(remarks).toContain(`Passed over for the same rides: ${passedOver}.`);
});

test('zone 1.0 is zone 1', async () => {
  expect((await priced(feedWith(['f,4,EUR', 'any,9,EUR'], ['f,,1.0,1.0,1.0']))).fares).toEqual({ ...flat(9), AB: 4 });
});

test("a trip has its own agency's fares, currency and time zone", async () => {
  const { route, fares } = await priced({
    ...feedWith(['theirs,1,EUR,W', 'ours,30,PLN,X']),
    'agency.txt': csv('agency_id,agency_timezone', 'W,Europe/Berlin', 'X,Europe/Warsaw'),
  });
  expect(route).toMatchObject({ currency: 'PLN', timeZone: 'Europe/Warsaw' });
  expect(fares).toEqual(flat(30));
});

test('--currency chooses among fares in several currencies, which are never compared', async () => {
  const feed = feedWith(['e,7,EUR', 'z,30,PLN']);
  await expect(priced(feed)).rejects.toThrow('has fares in EUR and PLN; choose one with --currency');
  expect((await priced(feed, { currency: 'PLN' })).fares).toEqual(flat(30));
  await expect(priced(feed, { currency: 'CZK' })).rejects.toThrow(/no fares in CZK.*--fare, or choose EUR or PLN/);
  expect((await priced(feed, { currency: 'CZK', fare: 200 })).fares.AD).toBe(200);
});

test('journeys that no rule covers follow --fare, or else the fares that the feed has', async () => {
  const feed = feedWith(['f,4,EUR'], ['f,,1,1']);
  expect((await priced(feed, { fare: 20 })).fares).toEqual({ AB: 4, AC: 12, AD: 20, BC: 8, BD: 16, CD: 12 });
  const { fares, remarks } = await priced(feed);
  expect(fares).toEqual({ AB: 4, AC: 6, AD: 10, BC: 4, BD: 8, CD: 6 });
  expect(remarks).toMatch(/From the feed: the usual fares of 1 of 6.*\nGuessed: the usual fares of 5 of 6/);
});

test("a trip without fares takes the currency of its agency's others", async () => {
  const feed = feedWith(['f,4,EUR'], ['f,Q']);
  await expect(priced(feed)).rejects.toThrow('give the usual end-to-end fare with --fare');
  expect((await priced(feed, { fare: 10 })).route.currency).toBe('EUR');
});

test('neither a fare nor a currency is made up', async () => {
  await expect(priced({})).rejects.toThrow(/has no fares.*--fare.*--currency/);
  await expect(priced({}, { fare: 10 })).rejects.toThrow('give the currency with --currency');
});

test('a free fare is passed over', async () => {
  expect((await priced(feedWith(['child,0,EUR', 'adult,3,EUR']))).fares).toEqual(flat(3));
});

test('a price may have a decimal comma, unless it could mark thousands', async () => {
  expect((await priced(feedWith(['f,"3,50",eur']))).fares).toEqual(flat(3.5));
  expect((await priced(feedWith(['f,"1.200,50",EUR']))).fares).toEqual(flat(1200.5));
  await expect(priced(feedWith(['f,"1,200",JPY']))).rejects.toThrow('fare_attributes.txt line 2: price is "1,200"');
});

test('a faulty fare is refused only where it would apply', async () => {
  await expect(priced(feedWith(['f,-1,EUR']))).rejects.toThrow('line 2: price is "-1"');
  await expect(priced(feedWith(['f,1,EURO']))).rejects.toThrow('line 2: currency_type is "EURO"');
  expect((await priced(feedWith(['bad,x,?', 'f,3,EUR'], ['bad,Q']))).fares).toEqual(flat(3));
});

describe('Fares V2', () => {
  const products = csv('fare_product_id,amount,currency', 'long,25,EUR', 'short,12,EUR', 'any,7,EUR', 'back,-2,EUR');
  const areas = csv('area_id,stop_id', 'south,A', 'north,B', 'north,C');
  const v2 = (columns, rules, more = {}) => ({
    ...feedWith(['old,10,EUR']),
    'fare_products.txt': products,
    'stop_areas.txt': areas,
    'fare_leg_rules.txt': csv(`fare_product_id,${columns}`, ...rules),
    ...more,
  });
  const byArea = (rules, more) => v2('from_area_id,to_area_id', rules, more);

  test('comes before the older fares, and the two are not mixed', async () => {
    const { fares, remarks } = await priced(byArea(['long,south,north', 'short,north,north']), { fare: 50 });
    expect(fares).toEqual({ AB: 25, AC: 25, AD: 50, BC: 12, BD: 40, CD: 30 });
    expect(remarks).toContain('From the feed: the usual fares of 3 of 6');
  });

  test('leaves a line that it says nothing of to the older fares', async () => {
    expect((await priced(v2('network_id', ['long,trams']))).fares).toEqual(flat(10));
  });

  test('an empty area stands for those that its column does not list', async () => {
    const { fares } = await priced(byArea(['long,south,', 'any,,']));
    expect(fares).toEqual({ ...flat(7), AB: 25, AC: 25, AD: 25 });
  });

  test('with priorities, an empty area matches any, and the highest wins', async () => {
    const feed = v2('from_area_id,to_area_id,rule_priority', ['any,,,', 'long,south,,1', 'short,,north,2']);
    expect((await priced(feed)).fares).toEqual({ AB: 12, AC: 12, AD: 25, BC: 12, BD: 7, CD: 7 });
  });

  test.each([
    ['routes.txt', csv('route_id,network_id', 'R,coaches')],
    ['route_networks.txt', csv('network_id,route_id', 'coaches,R')],
  ])("a line's network comes from %s", async (name, content) => {
    const feed = v2('network_id', ['any,', 'short,trams', 'long,coaches'], { [name]: content });
    expect((await priced(feed)).fares).toEqual(flat(25));
  });

  test("a platform is in its station's area, unless it has its own", async () => {
    const feed = byArea(['long,south,', 'short,north,', 'any,,'], {
      'stops.txt': stops('S,s,50,20', 'A,a,,,,S', 'B,b,,,,S', 'C', 'D'),
      'stop_areas.txt': csv('area_id,stop_id', 'south,S', 'north,B'),
    });
    expect((await priced(feed)).fares).toMatchObject({ AD: 25, BD: 12, CD: 7 });
  });

  test("the default category's price counts, and neither a discount nor a rule for some hours", async () => {
    const feed = v2('from_timeframe_group_id', ['p,', 'back,', 'peak,rush'], {
      'rider_categories.txt': csv('rider_category_id,is_default_fare_category', 'a,0', 'b,1'),
      'fare_products.txt': csv(
        'fare_product_id,amount,currency,rider_category_id',
        ...['p,30,EUR,a', 'p,18,EUR,b', 'back,-2,EUR,', 'peak,22,EUR,'],
      ),
    });
    expect((await priced(feed)).fares).toEqual(flat(18));
  });
});
