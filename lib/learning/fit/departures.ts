// How departures differ. The clients of one are Poisson, with a mean of
//
//     expected · weekday · hour · θ        where θ has the mean 1 and the standard deviation demandSpread
//
// A field is written if the log rules out that there is no such effect, or if the guess has it and is not ruled out.
import { type Finding, isBeyondChance, SIGNIFICANT } from './significance.ts';

/** How far a day's or an hour's factor may be from the guess's before any data, as a standard deviation. */
const FACTOR_DOUBT = 0.3;
const FACTOR = { min: 0.05, max: 10 };
/** The same for the square of the spread. */
const VARIANCE_DOUBT = 0.1;
/** A smaller spread moves no price. */
const LEAST_SPREAD = 0.05;
/** So many departures may have been cancelled or cut short without the log saying so. They alone make no spread. */
const ODD = { share: 0.01, least: 2 };
const LEAST_FREEDOM = 3;
const ROUNDS = 12;

/** By departure. Those with nothing expected count for nothing. */
export interface Turnout {
  readonly clients: Float64Array;
  /** The variance that Poisson noise alone gives `clients`: more than their number, where one stands for several. */
  readonly noise: Float64Array;
  readonly expected: Float64Array;
}

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

const watchedCount = ({ expected }: Turnout): number => expected.reduce((count, mean) => count + Number(mean > 0), 0);

/** The noise of one client. */
const unitNoise = ({ clients, noise }: Turnout): number => total(noise) / total(clients) || 1;

/** With as many clients expected in all as came. */
function levelled({ clients, noise }: Turnout, means: Float64Array): Turnout {
  const level = total(clients.filter((_, d) => means[d] > 0)) / total(means) || 1;
  return { clients, noise, expected: means.map((mean) => mean * level) };
}

/** The square of the spread and its precision, with each departure weighed as if that square were `assumed`. */
function excess(turnout: Turnout, freedom: number, assumed: number): { variance: number; precision: number } {
  const { clients, noise, expected } = turnout;
  const [unit, widening] = [unitNoise(turnout), watchedCount(turnout) / freedom];
  let [surplus, weights] = [0, 0];
  expected.forEach((mean, d) => {
    if (!(mean > 0)) return;
    const weight = 1 / (unit + assumed * mean) ** 2;
    surplus += weight * (widening * (clients[d] - mean) ** 2 - noise[d]);
    weights += weight * mean ** 2;
  });
  return { variance: surplus / weights || 0, precision: weights / 2 };
}

function settledExcess(turnout: Turnout, freedom: number): ReturnType<typeof excess> {
  let found = excess(turnout, freedom, 0);
  for (let round = 0; round < ROUNDS; round++) found = excess(turnout, freedom, Math.max(0, found.variance));
  return { ...found, variance: Math.max(0, found.variance) };
}

function withoutOddest(turnout: Turnout): Turnout {
  const { clients, expected } = turnout;
  const oddness = expected.map((mean, d) => (mean > 0 ? (clients[d] - mean) ** 2 / (1 + mean) : 0));
  const bound = oddness.toSorted()[oddness.length - Math.max(ODD.least, Math.ceil(ODD.share * watchedCount(turnout)))];
  return levelled(
    turnout,
    expected.map((mean, d) => (oddness[d] < bound ? mean : 0)),
  );
}

/** `fitted` is the number of weekdays' and hours' factors that went into what is expected. */
export function fitSpread(seen: Turnout, fitted: number, guess: number | undefined): Finding<number> {
  const turnout = levelled(seen, seen.expected);
  const freedom = watchedCount(turnout) - fitted - 1;
  if (freedom < LEAST_FREEDOM) return { value: guess, margin: Number.POSITIVE_INFINITY };
  const usual = withoutOddest(turnout);
  const plain = excess(usual, Math.max(1, watchedCount(usual) - fitted - 1), 0);
  const margin = Math.sqrt(SIGNIFICANT / Math.sqrt(plain.precision));
  const squares = freedom * (1 + plain.variance * Math.sqrt((2 * plain.precision) / freedom));
  const isShown = plain.variance > LEAST_SPREAD ** 2 && isBeyondChance(squares, freedom);

  const { variance, precision } = settledExcess(turnout, freedom);
  const guessed = (guess ?? 0) ** 2;
  // Without a spread in the guess there is no size to lean toward.
  const trust = guess ? 1 / VARIANCE_DOUBT ** 2 : 0;
  const spread = Math.sqrt((variance * precision + guessed * trust) / (precision + trust));
  const isRuledOut = !guess || guessed - variance > SIGNIFICANT / Math.sqrt(precision);
  const none = guess === 0 ? 0 : undefined;
  return { value: isShown || !isRuledOut ? Number(Math.min(spread, 1).toFixed(2)) : none, margin };
}

/** For each level, its clients and those expected, each departure weighed by the inverse of its variance. */
function sumsByLevel(turnout: Turnout, levels: Uint8Array, variance: number): Map<number, [number, number]> {
  const sums = new Map<number, [clients: number, expected: number]>();
  const unit = unitNoise(turnout);
  turnout.expected.forEach((mean, d) => {
    if (!(mean > 0)) return;
    const [clients, expected] = sums.get(levels[d]) ?? [0, 0];
    const weight = 1 / (unit + variance * mean);
    sums.set(levels[d], [clients + weight * turnout.clients[d], expected + weight * mean]);
  });
  return sums;
}

/**
 * The factors of the days of the week, or of the hours of the day. `levels` has each departure's, `guess` a factor for
 * each level, and `seen` expects all else that is known.
 */
export function fitFactors(seen: Turnout, levels: Uint8Array, guess: readonly number[]): Finding<readonly number[]> {
  const expecting = (factorOf: (level: number) => number): Turnout =>
    levelled(
      seen,
      seen.expected.map((mean, d) => mean * factorOf(levels[d])),
    );
  const isGuessed = guess.some((factor) => factor !== 1);
  const plain = sumsByLevel(seen, levels, 0);
  const freedom = watchedCount(seen) - plain.size;
  if (plain.size < 2 || freedom < LEAST_FREEDOM) {
    return { value: isGuessed ? guess : undefined, margin: Number.POSITIVE_INFINITY };
  }
  const ratioAt = (level: number): number => {
    const [clients, expected] = plain.get(level) ?? [0, 1];
    return clients / expected;
  };
  const { variance } = settledExcess(expecting(ratioAt), freedom);

  const compare = (factors: readonly number[]) => {
    const sums = [
      ...sumsByLevel(
        expecting((level) => factors[level]),
        levels,
        variance,
      ),
    ];
    const [came, due] = [0, 1].map((i) => sums.reduce((sum, [, pair]) => sum + pair[i], 0));
    const rows = sums.map(([level, [clients, expected]]) => ({ level, clients, expected: (expected * came) / due }));
    const squares = rows.reduce((sum, { clients, expected }) => sum + (clients - expected) ** 2 / expected, 0);
    return { rows, isRuledOut: isBeyondChance(squares, rows.length - 1, freedom), came };
  };
  const [flat, guessed] = [compare(guess.map(() => 1)), compare(guess)];
  const margin = SIGNIFICANT * Math.sqrt(plain.size / flat.came);
  if (!flat.isRuledOut && (!isGuessed || guessed.isRuledOut)) return { value: undefined, margin };

  const prior = 1 / FACTOR_DOUBT ** 2;
  const ratios = new Map(guessed.rows.map((row) => [row.level, (prior + row.clients) / (prior + row.expected)]));
  // So that an ordinary day keeps the guess's factor, and the demand curve is that day's.
  const sorted = [...ratios.values()].sort((a, b) => a - b);
  const median = Math.sqrt(sorted[(sorted.length - 1) >> 1] * sorted[sorted.length >> 1]);
  const value = guess.map((factor, level) => (factor * (ratios.get(level) ?? median)) / median);
  return { value: value.map((factor) => Math.max(FACTOR.min, Math.min(FACTOR.max, factor))), margin };
}
