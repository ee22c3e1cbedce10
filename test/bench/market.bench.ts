// What prices earn in a market that changes, against sellers who know more or less, on the same seeded clients.
import { solve } from '../../lib/pricing/solve.ts';
import { drawDeparture } from '../../lib/simulation/clients.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { profitFrom, routeFor, simulatedProfit } from '../pricing/earnings.ts';
import { CHANGING, exampleRoute, routeLike, withPeriods } from '../pricing/routes.ts';
import { printTarget } from './target.ts';

const percent = (share: number) => `${(100 * share).toFixed(2)}%`;
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b);

/** The ratio of two sellers' profits, and its text with the standard error. */
function ratio(profits: number[], reference: number[], less = 0) {
  const value = sum(profits) / sum(reference);
  const error = Math.sqrt(sum(profits.map((profit, i) => (profit - value * reference[i]) ** 2))) / sum(reference);
  return { value: value - less, text: `${percent(value - less)} ± ${(100 * error).toFixed(2)}` };
}

function printAtLeast(what: string, { value, text = percent(value) }, least: number) {
  printTarget(`${what}: ${text}`, `≥ ${percent(least)}`, value >= least);
}

function departuresOf({ market }, count: number, { demandFactor = 1, paying = 1 } = {}) {
  const random = seededRandom(1);
  return Array.from({ length: count }, () => {
    const departure = drawDeparture(market, random, { demandFactor });
    const clients = departure.clients.map((client) => ({ ...client, willingToPay: paying * client.willingToPay }));
    return { ...departure, clients };
  });
}

const inferred = (pricer, departures, seller = {}) =>
  departures.map(({ clients }) => profitFrom(pricer, clients, seller));
const told = (pricer, departures) =>
  departures.map(({ clients, demandFactor }) => profitFrom(pricer, clients, { demandFactor, told: true }));

const { demand } = exampleRoute('van');
const generated = (stops: number, seats: number, clients: number) => ({
  ...routeLike({ stops, seats, clients, seed: 1, ...CHANGING }),
  demand: demand.map((point) => ({ ...point, perHour: (point.perHour * clients) / 40 })),
});

console.log("Inference, as a share of what a seller earns who is told each departure's demand:");
const pricers = {};
for (const [name, route, count, least] of [
  ['van', exampleRoute('van', CHANGING), 10_000, 0.982],
  ['minibus', exampleRoute('minibus', CHANGING), 4000, 0.985],
  ['coach', exampleRoute('coach', CHANGING), 2000, 0.99],
  ['6 stops, 9 seats', generated(6, 9, 55), 5000, 0.982],
  ['9 stops, 22 seats', generated(9, 22, 80), 3000, 0.985],
  ['13 stops, 57 seats', generated(13, 57, 330), 1000, 0.99],
]) {
  pricers[name] = await solve(route);
  const departures = departuresOf(pricers[name], count);
  printAtLeast(`  ${name}`, ratio(inferred(pricers[name], departures), told(pricers[name], departures)), least);
}

console.log('\nOn the coach, the gain of inference over pricing at the planned demand;');
console.log('and what is added by taking brisk sales for clients who pay more, with fares × inferred factor^0.08:');
// The targets are a point below the gains of an independent prototype.
for (const [name, clients, least] of [
  ['as planned', {}, 0],
  ['half as many', { demandFactor: 0.5 }, 4382 / 4114 - 1.01],
  ['twice as many', { demandFactor: 2 }, 8362 / 7887 - 1.01],
  ['paying 0.7 times as much', { paying: 0.7 }, 4206 / 3704 - 1.01],
  ['paying 1.3 times as much', { paying: 1.3 }, 8008 / 7573 - 1.01],
]) {
  const departures = departuresOf(pricers.coach, 1000, clients);
  const profits = inferred(pricers.coach, departures);
  printAtLeast(`  ${name}`, ratio(profits, inferred(pricers.coach, departures, { told: true }), 1), least);
  const bolder = inferred(pricers.coach, departures.slice(0, 300), { trialFactor: (factor) => factor ** 0.08 });
  console.log(`    added: ${ratio(bolder, profits.slice(0, 300), 1).text}`);
}

console.log('\nWith `neverLower`, `ordered` and prices that end in .99, as a share of the profit without:');
const pricing = { neverLower: true, ordered: true, priceStep: 1, priceOffset: 0.01 };
for (const [name, count] of [
  ['van', 3000],
  ['minibus', 1000],
  ['coach', 200],
  ['9 stops, 22 seats', 600],
]) {
  const ruled = await solve({ ...pricers[name].market.route, pricing });
  const departures = departuresOf(ruled, count);
  printAtLeast(`  ${name}`, ratio(inferred(ruled, departures), inferred(pricers[name], departures)), 0.985);
}

console.log('\nWith periods, `auto` as a share of exact states:');
const periods = withPeriods(exampleRoute('van'));
const [auto, exact] = [await solve(periods), await solve({ ...periods, occupancy: { kind: 'legs' } })];
const vans = departuresOf(exact, 5000);
printAtLeast('  van', ratio(told(auto, vans), told(exact, vans)), 0.995);

console.log('\nAnother vehicle or demand factor, as a share of a route solved for it with the same occupancy:');
for (const [name, route, cases] of [
  ['van', pricers.van.market.route, '1×1 5×3 8×0.05 16×2'],
  ['minibus', pricers.minibus.market.route, '12×0.8 19×10 38×1.5'],
  ['coach', pricers.coach.market.route, '6×1 30×0.3 50×2.5'],
  ['steady van', exampleRoute('van', { occupancy: { kind: 'windows', width: 2 } }), '3×8 16×2'],
  ['steady train', exampleRoute('train'), '100×2'],
]) {
  const pricer = pricers[name] ?? (await solve(route));
  for (const [seats, factor] of cases.split(' ').map((pair) => pair.split('×').map(Number))) {
    const own = await solve({ ...routeFor(route, seats, factor), occupancy: pricer.summary.occupancy });
    const count = Math.ceil(Math.min(120_000 / own.market.demand.total, 30_000 / seats));
    const value = simulatedProfit(pricer, count, { market: own.market }) / simulatedProfit(own, count);
    printAtLeast(`  ${name} with ${seats} seats at ${factor}`, { value }, 0.99);
  }
}
