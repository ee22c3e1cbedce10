// What the strategies earn when the clients are not as anyone thought. Nothing is solved or tuned again.
import { Market, type MarketRelation } from '../route/market.ts';
import { drawClients } from './clients.ts';
import { type Comparison, compare, type Strategies, type World } from './comparison.ts';
import { seededRandom } from './random.ts';

export type Variation = 'demand' | 'willingnessToPay' | 'longTrips' | 'lateLegs';

export interface RobustnessPoint extends Omit<Comparison, 'loads'> {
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
  world(factor: number, random: () => number): World;
}

const TILTS = [1 / 4, 1 / 2, 1, 2, 4];

/**
 * Wrong popularity: the relations highest in a trait become `factor` times as popular, the lowest 1/`factor` times.
 * Errors drawn for each relation apart would cancel out on the legs of a long route, and prove little.
 */
function tilt(variation: Variation, truth: Market, trait: (relation: MarketRelation) => number): Recipe[] {
  const traits = truth.relations.filter(({ share }) => share > 0).map(trait);
  const [lowest, highest] = [Math.min(...traits), Math.max(...traits)];
  if (lowest === highest) return [];
  const world = (factor: number, random: () => number): World => {
    const relations = truth.relations.map((relation) => ({
      ...relation,
      popularity: relation.popularity * factor ** ((2 * trait(relation) - lowest - highest) / (highest - lowest)),
    }));
    const market = new Market({ ...truth.route, relations });
    return { market, nextClients: () => drawClients(market, random) };
  };
  return [{ variation, factors: TILTS, world }];
}

function recipesFor(market: Market): Recipe[] {
  return [
    {
      variation: 'demand',
      factors: [0.5, 0.75, 1, 1.5, 2],
      world: (factor, random) => ({ market, nextClients: () => drawClients(market, random, factor) }),
    },
    {
      variation: 'willingnessToPay',
      factors: [0.7, 0.85, 1, 1.15, 1.3],
      world: (factor, random) => ({
        market,
        nextClients: () =>
          drawClients(market, random).map((client) => ({ ...client, willingToPay: factor * client.willingToPay })),
      }),
    },
    ...tilt('longTrips', market, ({ firstLeg, endLeg }) => endLeg - firstLeg),
    ...tilt('lateLegs', market, ({ firstLeg, endLeg }) => firstLeg + endLeg),
  ];
}

export function testRobustness(
  strategies: Strategies,
  truth: Market,
  { departures, seed }: { departures: number; seed: number },
  onProgress?: (share: number) => void,
): Robustness {
  const recipes = recipesFor(truth);
  const runs = recipes.reduce((sum, { factors }) => sum + factors.length - 1, 1);
  let runsDone = 0;
  // Every point starts from the same seed, so that chance doesn't make the curves jagged.
  const pointOn = (recipe: Recipe, factor: number): RobustnessPoint => {
    const world = recipe.world(factor, seededRandom(seed));
    const { loads: _, ...point } = compare(strategies, world, departures, (share) =>
      onProgress?.((runsDone + share) / runs),
    );
    runsDone++;
    return { factor, ...point };
  };
  const unchanged = pointOn(recipes[0], 1);
  const curves = recipes.map((recipe) => ({
    variation: recipe.variation,
    points: recipe.factors.map((factor) => (factor === 1 ? unchanged : pointOn(recipe, factor))),
  }));
  return { departures, curves };
}
