import { expect, test } from 'vitest';
import { PriceSearch } from '../../lib/pricing/best-price.ts';
import { PriceGrid } from '../../lib/route/price-grid.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { bestGain, priceGrid } from './brute-force.ts';
import { profile } from './routes.ts';

const search = (acceptance, { stepMinor = 1, scale = 2, ...limits } = {}) =>
  new PriceSearch(
    { prices: new PriceGrid(scale, stepMinor, 0) },
    { from: 'A', to: 'B', popularity: 1, acceptance, ...limits },
  );

test('on a straight profile the best price is halfway between the cost and the price that nobody pays', () => {
  const best = search(profile([0, 1], [100, 0])).best(20);
  expect(best.price).toBe(60);
  expect(best.probability).toBeCloseTo(0.4, 12);
  expect(best.gain).toBeCloseTo(16, 12);
});

test('a one-point profile sells at its price, and not at all from that cost on', () => {
  const fare = search(profile([19.99, 0.5]));
  expect(fare.best(5)).toMatchObject({ price: 19.99, probability: 0.5 });
  expect(fare.best(19.99)).toBeUndefined();
});

test('the higher of two peaks wins, whichever comes first', () => {
  const peaks = search(profile([10, 1], [11, 0.2], [40, 0.2]));
  expect(peaks.best(0).price).toBe(10);
  expect(peaks.best(5).price).toBe(40);
});

test('a tie goes to the lower price, within a piece and between pieces', () => {
  expect(search(profile([0, 1], [9, 0]), { stepMinor: 100 }).best(0).price).toBe(4);
  expect(search(profile([10, 0.6], [11, 0.2], [30, 0.2])).best(0).price).toBe(10);
});

test('limits that hold no price step give no offer', () => {
  expect(search(profile([50, 1]), { stepMinor: 500, minPrice: 11, maxPrice: 14 }).best(0)).toBeUndefined();
  expect(search(profile([50, 1]), { minPrice: 50.01 }).best(0)).toBeUndefined();
});

test.each([
  [1.15, 2],
  [19.99, 2],
  [1.005, 3],
  [1200, 0],
])('a limit of %d at scale %d is itself an allowed price', (limit, scale) => {
  expect(search(profile([5000, 1]), { scale, minPrice: limit, maxPrice: limit }).best(0).price).toBe(limit);
});

test('no price on the grid beats the chosen one, on any profile, step, limits and cost', () => {
  const random = seededRandom(7);
  for (let round = 0; round < 1500; round++) {
    let [price, probability] = [random() < 0.2 ? -0.01 : 5 * random(), 1];
    const acceptance = Array.from({ length: 1 + Math.floor(12 * random()) }, () => {
      price += 0.01 + (random() < 0.2 ? 0 : 6 * random());
      if (random() < 0.7) probability *= random() < 0.05 ? 0 : Math.sqrt(random());
      return { price, probability };
    });
    const stepMinor = [5, 25, 100, 300][round % 4];
    const limits = random() < 0.4 ? { minPrice: 10 * random(), maxPrice: 10 + 20 * random() } : {};
    const grid = priceGrid({ acceptance, ...limits }, stepMinor / 100);
    const found = search(acceptance, { stepMinor, ...limits });
    for (const cost of [-300 * random(), -5 * random(), 0, price * random(), price * random(), price + 1]) {
      const most = bestGain(grid, cost);
      const best = found.best(cost);
      const onGrid = best && grid.find(([allowed]) => Math.abs(allowed - best.price) < 1e-9);
      expect(best ? onGrid[1] * (best.price - cost) : 0).toBeCloseTo(most, 8);
      expect(found.gain(cost)).toBeCloseTo(most, 8);
    }
  }
});
