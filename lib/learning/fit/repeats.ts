// From questions to clients. One client may ask again and again, and be shown many departures at once.
import { fingerprint } from '../../common/fingerprint.ts';
import { type History, type Observation, type Observations, placesOf } from './history.ts';

/**
 * For each row, the row of the highest rank among those with its key; of equals, the later. Keys are fingerprints,
 * or NaN for a row that stands alone. A Map would do, in five times the memory.
 */
function winners(keys: Float64Array, ranks: Float64Array): Uint32Array {
  const EMPTY = -1;
  const table = new Int32Array(2 * keys.length).fill(EMPTY);
  const slotOf = (key: number): number => {
    let slot = Math.floor(key * table.length);
    while (table[slot] !== EMPTY && keys[table[slot]] !== key) slot = (slot + 1) % table.length;
    return slot;
  };
  keys.forEach((key, row) => {
    if (Number.isNaN(key)) return;
    const slot = slotOf(key);
    if (table[slot] === EMPTY || ranks[row] >= ranks[table[slot]]) table[slot] = row;
  });
  return new Uint32Array(keys.length).map((_, row) => (Number.isNaN(keys[row]) ? row : table[slotOf(keys[row])]));
}

/** Above any instant. */
const BOUGHT = 2 ** 44;

/**
 * One question for each client:
 *
 * - Of a shopper's questions about one relation and departure, the one that was bought, or else the last.
 * - Of a search, the row that was bought, or else one at random; but none if its shopper came back to any of its rows.
 * - None for a quote that was bought in an exchange, whose client was counted before.
 * - None for a search that counts on another route.
 */
export function clientsOf({ observations, departures }: Pick<History, 'observations' | 'departures'>): Observations {
  const placeOf = placesOf(departures);
  const [keys, ranks] = [new Float64Array(observations.length), new Float64Array(observations.length)];
  const winnersBy = (describe: (one: Observation, row: number) => [key: number | undefined, rank: number]) => {
    let row = 0;
    for (const one of observations) {
      const [key = Number.NaN, rank] = describe(one, row);
      keys[row] = key;
      ranks[row++] = rank;
    }
    return winners(keys, ranks);
  };

  const latest = winnersBy(({ shopper, departure, relation, accepted, isExchange, quotedAt }) => [
    shopper && (shopper + fingerprint(`${placeOf(departure)} ${relation.index}`)) % 1,
    // A purchase outranks its own exchange.
    quotedAt + (accepted ? (isExchange ? BOUGHT : 2 * BOUGHT) : 0),
  ]);
  const chosen = winnersBy(({ search, departure, relation, accepted, isExchange, isElsewhere }, row) => {
    if (search === undefined) return [undefined, 0];
    const isRepeated = latest[row] !== row && observations.at(latest[row])?.search !== search;
    const standing = [isElsewhere, accepted === undefined, isRepeated, accepted, isExchange].lastIndexOf(true);
    const lot = fingerprint(`${search} ${departure.departsAt} ${relation.index}`);
    return [search, latest[row] === row || isRepeated ? standing + lot : Number.NEGATIVE_INFINITY];
  });
  return observations.filter(
    ({ isExchange, isElsewhere }, row) => latest[row] === row && chosen[row] === row && !isExchange && !isElsewhere,
  );
}
