import { expect, test } from 'vitest';
import { fingerprint } from '../../../lib/common/fingerprint.ts';
import { clientsOf } from '../../../lib/learning/fit/repeats.ts';

const departures = [0, 1, 2, 3].map((day) => ({ departsAt: 1e12 + day * 864e5, demandFactor: 1 }));
const idOf = (name) => name && fingerprint(name);

function ask(shopper, quotedAt, { departure = 0, relation = 0, search = undefined, ...rest } = {}) {
  const ids = { shopper: idOf(shopper), search: idOf(search) };
  return {
    departure: departures[departure],
    relation: { index: relation },
    quotedAt,
    accepted: false,
    ...ids,
    ...rest,
  };
}

/** One row for each departure. `changes` are by departure. */
const search = (id, shopper, quotedAt, changes = {}) =>
  departures.map((_, departure) => ask(shopper, quotedAt, { departure, search: id, ...changes[departure] }));

const clients = (...rows) => clientsOf({ observations: rows.flat(), departures });

test("of a shopper's repeats the bought one counts, or else the last", () => {
  const kept = [
    ask('a', 2, { accepted: true }),
    ask('b', 9),
    ask('a', 1, { departure: 1 }),
    ask('a', 1, { relation: 1 }),
  ];
  const anonymous = [ask(undefined, 1), ask(undefined, 1)];
  expect(clients(ask('a', 1), ask('b', 1), kept, ask('a', 3), ask('b', 5), anonymous)).toEqual([...kept, ...anonymous]);
});

test('a search counts once: as the row that was bought, or that still may be', () => {
  const bought = search('s', undefined, 1, { 1: { accepted: undefined }, 2: { accepted: true } });
  const held = search('t', undefined, 1, { 1: { accepted: undefined } });
  expect(clients(bought, held)).toEqual([bought[2], held[1]]);
});

test('searches that end in nothing fall evenly on their departures, in whatever order their rows are', () => {
  const rows = Array.from({ length: 2_000 }, (_, i) => search(`s${i}`, undefined, i)).flat();
  const kept = clients(rows);
  expect(kept).toHaveLength(2_000);
  for (const departure of departures) {
    expect(Math.abs(kept.filter((row) => row.departure === departure).length - 500)).toBeLessThan(75);
  }
  expect(clients(rows.toReversed()).reverse()).toEqual(kept);
});

test('a shopper who searches again, or then asks about one of the departures, is one client', () => {
  expect(clients(search('s', 'a', 1), search('t', 'a', 2))).toMatchObject([{ quotedAt: 2 }]);
  const purchase = ask('a', 3, { departure: 2, accepted: true });
  expect(clients(search('s', 'a', 1), purchase, search('t', 'a', 4))).toEqual([purchase]);
});

test('a shopper who buys from each of two searches is two clients', () => {
  const [one, other] = [search('s', 'a', 1, { 0: { accepted: true } }), search('t', 'a', 2, { 3: { accepted: true } })];
  expect(clients(one, other)).toEqual([one[0], other[3]]);
});

test('an exchange is no client, nor are its search and the questions that led to it', () => {
  const purchase = ask('a', 1, { accepted: true });
  const exchange = search('t', 'a', 3, { 2: { accepted: true, isExchange: true } });
  expect(clients(purchase, ask('a', 2, { departure: 2 }), exchange)).toEqual([purchase]);
});

test('a search that counts on another route is no client, unless it bought here', () => {
  const elsewhere = { 0: { isElsewhere: true } };
  const bought = search('t', undefined, 1, { ...elsewhere, 2: { accepted: true } });
  expect(clients(search('s', undefined, 1, elsewhere), bought)).toEqual([bought[2]]);
});
