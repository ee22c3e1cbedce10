import { emptyVehicle } from '../../pricing/occupancy.ts';
import { acceptanceAt } from '../../route/acceptance.ts';
import type { Market } from '../../route/market.ts';
import type { AcceptancePoint } from '../../route/schema.ts';
import { type Client, drawClients, meanClients, weekOfStarts } from '../clients.ts';
import { drawGamma } from '../random.ts';
import { estimate, FEWEST_SAMPLES } from '../statistics.ts';
import { Stretches } from '../stretches.ts';
import { type FareTable, fareIn } from './fare-table.ts';

/** More would add about a tenth of a percent to what the tables earn. */
const CLIENTS = 120_000;
const DEPARTURES = { min: FEWEST_SAMPLES, max: 10_000 };

/** A challenger that is behind by so many standard errors is given up early, which spares most of the work. */
const HOPELESS = 0.7;

/** Where departures differ in demand, a round has one from each of so many ranges of it. */
const RANGES = 5;

/** A client, with what a score needs to know of the moment. */
interface Actor extends Client {
  readonly stretch: number;
  readonly acceptance: readonly AcceptancePoint[];
  readonly willingness: number;
}

interface RehearsedDeparture {
  readonly clients: readonly Actor[];
  /** Of the demand factor that the calendar makes one expect. */
  readonly logFactor: number;
}

/**
 * The demand factors of so many departures, in rounds. A busy route has time for few departures, and drawn by plain
 * chance, their factors would decide which table wins.
 */
function factorRounds(plan: Market, departures: number, random: () => number): { expected: number; real: number }[][] {
  const calendar = weekOfStarts(plan).map((start) => plan.calendarFactor(start));
  const spread = plan.route.demandSpread ?? 0;
  if (spread === 0 && calendar.every((factor) => factor === calendar[0])) {
    return Array.from({ length: departures }, () => [{ expected: calendar[0], real: calendar[0] }]);
  }
  const rounds = Math.ceil(departures / RANGES);
  const many = Array.from({ length: 20_000 }, () => {
    const expected = calendar[Math.floor(random() * calendar.length)];
    return { expected, real: expected * drawGamma(spread, random) };
  }).sort((a, b) => a.real - b.real);
  const golden = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: rounds }, (_, round) =>
    Array.from({ length: RANGES }, (_, range) => {
      const place = (range + (((round * RANGES + range + 0.5) * golden) % 1)) / RANGES;
      return many[Math.floor(place * many.length)];
    }),
  );
}

/** A table, with its score on each round of a rehearsal. */
export interface Scored {
  readonly table: FareTable;
  readonly scores: Float64Array;
}

/** Departures drawn from the planning route, on which fare tables are tried before they meet the reported ones. */
export class Rehearsal {
  private readonly plan: Market;
  private readonly seatValues: readonly number[];
  private readonly rounds: readonly (readonly RehearsedDeparture[])[];

  /** `seatValues` is a guess for each relation. A good one makes scores less noisy; none changes their mean. */
  constructor(plan: Market, seatValues: readonly number[], random: () => number) {
    this.plan = plan;
    this.seatValues = seatValues;
    const length = Math.min(DEPARTURES.max, Math.max(DEPARTURES.min, Math.round(CLIENTS / meanClients(plan))));
    const stretches = new Stretches(plan);
    const cast = ({ hoursBefore, relation, seats, willingToPay }: Client): Actor => ({
      hoursBefore,
      relation,
      seats,
      willingToPay,
      stretch: stretches.at(hoursBefore),
      acceptance: plan.relationsAt(hoursBefore)[relation.index].acceptance,
      // A fare at the very end of a profile must not fall off it by rounding.
      willingness: plan.willingness(hoursBefore) * (1 + 1e-14),
    });
    this.rounds = factorRounds(plan, length, random).map((round) =>
      round.map(({ expected, real }) => ({
        clients: drawClients(plan, random, real).map(cast),
        logFactor: Math.log(expected),
      })),
    );
  }

  score(table: FareTable): Scored {
    return { table, scores: Float64Array.from(this.rounds, (_, i) => this.scoreRound(table, i)) };
  }

  /** The challenger, if it is ahead of the holder by more than a standard error. */
  challenge(holder: Scored, table: FareTable): Scored | undefined {
    const { length } = this.rounds;
    const scores = new Float64Array(length);
    const leads = new Float64Array(length);
    let nextLook = Math.max(4, Math.ceil(length / 32));
    for (let i = 0; i < length; i++) {
      if (i === nextLook) {
        const { mean, standardError } = estimate(leads.subarray(0, i));
        if (mean + HOPELESS * standardError <= 0) return undefined;
        nextLook *= 2;
      }
      scores[i] = this.scoreRound(table, i);
      leads[i] = scores[i] - holder.scores[i];
    }
    const { mean, standardError } = estimate(leads);
    return mean > standardError ? { table, scores } : undefined;
  }

  private scoreRound(table: FareTable, round: number): number {
    const departures = this.rounds[round];
    return departures.reduce((sum, departure) => sum + this.scoreOne(table, departure), 0) / departures.length;
  }

  /**
   * The profit of one departure, with less luck in it: what a fare brings above the seat's value counts by the chance
   * that the client accepts, not by whether this one did.
   */
  private scoreOne(table: FareTable, { clients, logFactor }: RehearsedDeparture): number {
    const vehicle = emptyVehicle(this.plan, this.plan.seats, { realSeats: true });
    let score = 0;
    for (const { relation, seats, willingToPay, stretch, acceptance, willingness } of clients) {
      if (!vehicle.fits(relation, seats)) continue;
      const fare = fareIn(table, relation, stretch, vehicle.loads, logFactor);
      if (fare === undefined) continue;
      const seatValue = this.seatValues[relation.index];
      score += seats * acceptanceAt(acceptance, fare / willingness) * (fare - relation.costPerSeat - seatValue);
      if (fare > willingToPay) continue;
      vehicle.sell(relation, seats);
      score += seats * seatValue;
    }
    return score - vehicle.cost();
  }
}
