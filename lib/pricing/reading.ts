// Reads a route's tables for any vehicle at any demand factor: which size, which levels, and which states in them.
//
// Without costs by load, a value depends on the free seats alone, so a smaller vehicle is a state of a larger one.
// Where the table has no such state, or no level at the right pace, seats and demand are scaled together.
import { InputError } from '../common/input-error.ts';
import type { Span } from '../route/market.ts';
import type { Layout } from './layout.ts';
import { dispatchRecovered, expectedRows, type Level, pressure, type Size, type Tables } from './level.ts';
import { poissonReach } from './poisson.ts';
import type { Mix } from './table.ts';
import type { Vehicle } from './vehicle.ts';

/** The table has no level for this vehicle at this demand. */
export class BeyondTable extends InputError {}

/** One level's part in a blend, and the clients at which to read it. */
interface Part {
  readonly level: Level;
  readonly weight: number;
  readonly clients: number;
}

/** By how much a sale lowers the sum of these mixes, with so many of the table's seats free on each leg. */
export function dropAt(
  { grids }: Layout,
  mixes: readonly Mix[],
  free: readonly number[],
  span: Span,
  seats: number,
  whole = true,
): number {
  let drop = 0;
  for (const grid of grids) {
    if (!grid.touches(span)) continue;
    const shift = seats * grid.shift(span);
    drop +=
      grid.sign *
      (whole ? between(mixes, grid.state(free), shift) : grid.blend(free, (state) => between(mixes, state, shift)));
  }
  return drop;
}

function between(mixes: readonly Mix[], state: number, shift: number): number {
  let sum = 0;
  for (const mix of mixes) sum += mix.between(state, state + shift);
  return sum;
}

/** The weights of the polynomial through these points. */
function lagrange(points: readonly number[], at: number): number[] {
  return points.map((point, i) =>
    points.reduce((weight, other, j) => (i === j ? weight : (weight * (at - other)) / (point - other)), 1),
  );
}

/** The levels around `scarcity`, which is the demand factor that makes the table's own seats as scarce. */
function partsAt({ layout, levels }: Size, scarcity: number, clients: number): Part[] {
  const { changes } = layout.market;
  const above = levels.findIndex(({ upTo }, i) => scarcity <= upTo || i === levels.length - 1);
  const level = levels[above];
  // A level's rows are times if the market changes. And a window of one leg takes any gap between its demand and its
  // outside prices for its own leg's scarcity, which a ticket adds up over its legs. Both are read at their own demand.
  const part = (level: Level, weight: number, own: number): Part => ({
    level,
    weight,
    clients: changes || !layout.overlapping ? clients * (own / scarcity) : clients,
  });
  if (scarcity >= level.factor || (above === 0 && !changes)) return [{ level, weight: 1, clients }];
  if (above === 0) return [part(level, scarcity / level.factor, level.factor)];
  const below = levels[above - 1];
  if (!changes) {
    const share = (scarcity - below.upTo) / (level.factor - below.upTo);
    return [part(below, 1 - share, below.upTo), part(level, share, level.factor)];
  }
  // A cubic where accuracy is promised, and a line for windows, which it doesn't improve.
  const eachSide = layout.occupancy.kind === 'windows' ? 1 : 2;
  const near = levels.slice(Math.max(0, above - eachSide), above + eachSide);
  const weights = lagrange(
    near.map(({ factor }) => Math.log(factor)),
    Math.log(scarcity),
  );
  return near.map((one, i) => part(one, weights[i], one.factor));
}

function sizeFor({ sizes }: Tables, capacity: number): Size {
  const larger = sizes.findIndex(({ layout }) => layout.seats >= capacity);
  const size = sizes.at(larger) as Size;
  if (larger <= 0 || !size.layout.market.route.vehicle.cost?.legs) return size;
  return capacity ** 2 < sizes[larger - 1].layout.seats * size.layout.seats ? sizes[larger - 1] : size;
}

/** Below this many of a table's seats, a scaled vehicle loses over 1%. */
const FEWEST_SCALED_SEATS = 3;

interface Place {
  /** So many of the vehicle's seats stand for all of the table's. */
  readonly full: number;
  readonly scarcity: number;
  /** In the table's terms. */
  readonly clients: number;
}

/** Where a vehicle at this demand stands in the tables of one size; undefined if they don't reach so far. */
function placeIn({ layout, levels }: Size, vehicle: Vehicle, factor: number, clients: number): Place | undefined {
  const { market, seats } = layout;
  const { capacity } = vehicle;
  const { upTo, knots } = levels[levels.length - 1];
  const byLoad = !!market.route.vehicle.cost?.legs;
  const beyond = (value: number, most: number): boolean => clients > 0 && value > most * (1 + 1e-9);
  if (layout.occupancy.kind === 'windows') {
    const full = byLoad || market.changes ? capacity : Math.max(seats, capacity);
    const relative = pressure(market, capacity) / pressure(market, seats);
    const scarcity = factor * (market.changes ? relative : Math.max(relative, seats / full));
    const scaled = clients * (market.changes ? relative : seats / full);
    const outrun = !market.changes && poissonReach(scaled * (1 - 1e-9)) > knots[knots.length - 1];
    return outrun || beyond(scarcity, upTo) ? undefined : { full, scarcity, clients: scaled };
  }
  const full = byLoad ? capacity : Math.max(seats, capacity - Math.min(...vehicle.taken));
  if (market.changes) return { full, scarcity: (factor * seats) / full, clients: (clients * seats) / full };
  const most = upTo * market.demand.total;
  if (!beyond((clients * seats) / full, most)) return { full, scarcity: 1, clients: (clients * seats) / full };
  // A table of format 1 ends early, so there the vehicle shrinks until its demand fits.
  const tooFew = layout.automaton || (capacity * most) / clients < FEWEST_SCALED_SEATS;
  return tooFew ? undefined : { full: (seats * clients) / most, scarcity: 1, clients: most };
}

/** What the tables say of one vehicle, as it is now, at one moment. */
export class Reading {
  /** How far rounding may have moved a drop. */
  readonly quantum: number;
  private readonly layout: Layout;
  private readonly vehicle: Vehicle;
  private readonly free: number[];
  private readonly full: number;
  private readonly mixes: Mix[];
  /** What later clients earn back of the dispatch cost, if this one doesn't cause it. */
  private readonly recovered: number = 0;

  constructor(tables: Tables, vehicle: Vehicle, demandFactor: number, clients: number) {
    const { market } = tables;
    const { capacity } = vehicle;
    const size = sizeFor(tables, capacity);
    const { layout, levels } = size;
    const { seats } = layout;
    const place = placeIn(size, vehicle, demandFactor, clients);
    if (!place) {
      const asked = `${capacity} seats at a demand factor of ${Number(demandFactor.toPrecision(3))}`;
      const cure = 'solve the route again, or solve a route with those seats and that demand';
      throw new BeyondTable(`this table has no level for ${asked}; ${cure}`);
    }
    this.layout = layout;
    this.vehicle = vehicle;
    this.quantum = levels[0].quanta[0];
    this.free = vehicle.taken.map((taken) => capacity - taken);
    this.full = place.full;
    const mixesOf = (parts: Part[]): Mix[] =>
      parts.map((part) => expectedRows(market, part.level.table, part.clients).times(part.weight));
    const parts = partsAt(size, place.scarcity, place.clients);
    this.mixes = mixesOf(parts);
    if (!vehicle.empty || !market.route.vehicle.cost?.dispatch || layout.automaton) return;

    // The dispatch cost doesn't scale with the vehicle, so it is read at the real demand.
    const pace = market.changes ? demandFactor : place.scarcity;
    const real = place.full === seats ? parts : partsAt(size, pace, clients);
    const room = market.route.vehicle.cost.legs ? seats : Math.min(seats, capacity);
    if (layout.firstIdleState === undefined) {
      for (const part of real) this.recovered += part.weight * dispatchRecovered(part.level, room, part.clients);
    } else {
      const dispatched = layout.grids[0].state(this.free.map(() => room));
      const idle = layout.firstIdleState + seats - room;
      this.recovered = between(real === parts ? this.mixes : mixesOf(real), dispatched, idle - dispatched);
    }
  }

  /** By how much a sale that fits lowers what later clients are expected to gain. */
  drop(span: Span, seats: number): number {
    const { layout, vehicle, mixes, full } = this;
    if (layout.automaton)
      return between(mixes, vehicle.state, layout.automaton.after(vehicle.state, span, seats) - vehicle.state);
    if (full === layout.seats) return dropAt(layout, mixes, this.free, span, seats) - this.recovered;
    // On the ticket's own legs, the last seats stay the last and the first stay the first.
    const party = Math.max(1, Math.round((seats * layout.seats) / full));
    const stretch = full > seats ? (layout.seats - party) / (full - seats) : 0;
    const { firstLeg, endLeg } = vehicle.taking(span);
    const free = this.free.map((left, leg) =>
      leg >= firstLeg && leg < endLeg ? party + (left - seats) * stretch : (left * layout.seats) / full,
    );
    return (seats / party) * dropAt(layout, mixes, free, span, party, false) - this.recovered;
  }
}

/** What so many more clients are expected to gain the route's own vehicle, over its costs as they stand. */
export function expectedGain(size: Size, vehicle: Vehicle, clients: number): number {
  const { layout } = size;
  const { market, seats, automaton, firstIdleState } = layout;
  const free = vehicle.taken.map((taken) => seats - taken);
  const freeShare = free.reduce((sum, left) => sum + left) / (market.legs * seats);
  const factor = clients / market.demand.total || 0;
  // In a market that changes, fewer clients than the route's are its last ones, and more are a higher demand factor.
  const scarcity = market.changes ? Math.max(1, factor) : factor / freeShare || 0;
  let gain = 0;
  for (const { level, weight, clients: left } of partsAt(size, scarcity, clients)) {
    const mix = level.table.at(left);
    const state = automaton ? vehicle.state : vehicle.empty ? firstIdleState : undefined;
    let value =
      state === undefined
        ? layout.grids.reduce((sum, grid) => sum + grid.sign * mix.at(grid.state(free)), 0)
        : mix.at(state);
    if (level.shared.length > 0) value -= mix.of(level.shared);
    if (vehicle.empty) value -= dispatchRecovered(level, seats, left);
    gain += weight * value;
  }
  return Math.max(0, gain);
}
