// What the strategies earn when the clients are not as anyone thought. Nothing is solved or tuned again.
import { Market, type MarketRelation } from '../route/market.ts';
import { type Client, departureStream } from './clients.ts';
import { compare, type Standings, type World } from './comparison.ts';
import type { Strategy } from './departure.ts';
import type { ByStrategy } from './strategies.ts';

export type Variation = 'demand' | 'willingnessToPay' | 'longTrips' | 'lateLegs' | 'willingnessSlope';

export interface RobustnessPoint extends Standings {
  /** 1 is no change. */
  readonly factor: number;
}

export interface Robustness {
  /** For each point. */
  readonly departures: number;
  readonly curves: readonly { readonly variation: Variation; readonly points: readonly RobustnessPoint[] }[];
}

interface Recipe {
  readonly variation: Variation;
  readonly factors: readonly number[];
  change(factor: number): Change;
}

interface Change {
  readonly market?: Market;
  readonly demandFactor?: number;
  /** Times what the client would otherwise pay. */
  readonly willingness?: (client: Client) => number;
}

interface RobustnessOptions {
  readonly departures: number;
  readonly seed: number;
  readonly starts?: readonly number[];
}

const TILTS = [1 / 4, 1 / 2, 1, 2, 4];

/**
 * Wrong popularity: the relations highest in a trait become `factor` times as popular, the lowest 1/`factor` times.
 * Errors drawn for each relation apart would cancel out on the legs of a long route, and prove little.
 */
function tilt(variation: Variation, truth: Market, trait: (relation: MarketRelation) => number): Recipe[] {
  const periods = [...truth.periodEdges, Number.POSITIVE_INFINITY].map((hours) => truth.relationsAt(hours));
  const traits = truth.relations.filter(({ index }) => periods.some((period) => period[index].share > 0)).map(trait);
  const [lowest, highest] = [Math.min(...traits), Math.max(...traits)];
  if (lowest === highest) return [];
  const change = (factor: number): Change => {
    const relations = truth.relations.map((relation) => {
      const times = factor ** ((2 * trait(relation) - lowest - highest) / (highest - lowest));
      const periods = relation.periods?.map((period) =>
        period.popularity ? { ...period, popularity: period.popularity * times } : period,
      );
      return { ...relation, popularity: relation.popularity * times, periods };
    });
    return { market: new Market({ ...truth.route, relations }) };
  };
  return [{ variation, factors: TILTS, change }];
}

function recipesFor(truth: Market): Recipe[] {
  const { demand } = truth;
  return [
    { variation: 'demand', factors: [0.5, 0.75, 1, 1.5, 2], change: (demandFactor) => ({ demandFactor }) },
    {
      variation: 'willingnessToPay',
      factors: [0.7, 0.85, 1, 1.15, 1.3],
      change: (factor) => ({ willingness: () => factor }),
    },
    ...tilt('longTrips', truth, ({ firstLeg, endLeg }) => endLeg - firstLeg),
    ...tilt('lateLegs', truth, ({ firstLeg, endLeg }) => firstLeg + endLeg),
    {
      // The last client's willingness over the first's is `factor` times what it was. The middle one's stays.
      variation: 'willingnessSlope',
      factors: [0.6, 0.8, 1, 1.25, 1.6],
      change: (factor) => ({
        willingness: ({ hoursBefore }) => factor ** (0.5 - demand.clientsLeft(hoursBefore) / demand.total),
      }),
    },
  ];
}

function worldAfter(truth: Market, change: Change, { seed, starts }: RobustnessOptions): World {
  const { market = truth, demandFactor, willingness } = change;
  // Every point starts from the same seed, so that chance doesn't make the curves jagged.
  const next = departureStream(market, seed, { demandFactor, starts });
  if (!willingness) return { market, nextDeparture: next };
  return {
    market,
    nextDeparture() {
      const departure = next();
      const clients = departure.clients.map((one) => ({ ...one, willingToPay: willingness(one) * one.willingToPay }));
      return { ...departure, clients };
    },
  };
}

export function testRobustness(
  strategies: ByStrategy<Strategy>,
  truth: Market,
  options: RobustnessOptions,
  onProgress?: (share: number) => void,
): Robustness {
  const { departures } = options;
  const recipes = recipesFor(truth);
  const runs = recipes.reduce((sum, { factors }) => sum + factors.length - 1, 1);
  let runsDone = 0;
  const pointOn = (recipe: Recipe, factor: number): RobustnessPoint => {
    const world = worldAfter(truth, recipe.change(factor), options);
    const point = compare(strategies, world, departures, (share) => onProgress?.((runsDone + share) / runs));
    runsDone++;
    return { factor, strategies: point.strategies, gains: point.gains, losesTo: point.losesTo };
  };
  const unchanged = pointOn(recipes[0], 1);
  const curves = recipes.map((recipe) => ({
    variation: recipe.variation,
    points: recipe.factors.map((factor) => (factor === 1 ? unchanged : pointOn(recipe, factor))),
  }));
  return { departures, curves };
}
