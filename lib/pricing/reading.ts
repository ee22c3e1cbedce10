// Reads a route's tables for any vehicle at any demand factor: which size, which levels, and which states in them.
//
// Without costs by load, a value depends on the free seats alone, so a smaller vehicle is a state of a larger one.
// Where the table has no such state, or no level at the right pace, seats and demand are scaled together.
import { InputError } from '../common/input-error.ts';
import type { Span } from '../route/market.ts';
import type { Layout } from './layout.ts';
import { dispatchRecovered, expectedRows, type Level, pressure, type Size, type Tables } from './level.ts';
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
  const above = levels.findIndex(({ upTo }) => scarcity <= upTo);
  const level = levels.at(above) as Level;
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
  const reach = layout.occupancy.kind === 'windows' ? 1 : 2;
  const near = levels.slice(Math.max(0, above - reach), above + reach);
  const weights = lagrange(
    near.map(({ factor }) => Math.log(factor)),
    Math.log(scarcity),
  );
  return near.map((one, i) => part(one, weights[i], one.factor));
}

/** Whether a table can stand for a smaller vehicle by its free seats alone. */
function holdsSmaller({ market, occupancy }: Layout): boolean {
  return !market.route.vehicle.cost?.legs && !(market.changes && occupancy.kind === 'windows');
}

function sizeFor({ sizes }: Tables, capacity: number): Size {
  const larger = sizes.findIndex(({ layout }) => layout.seats >= capacity);
  const size = sizes.at(larger) as Size;
  if (larger <= 0 || !size.layout.market.route.vehicle.cost?.legs) return size;
  return capacity ** 2 < sizes[larger - 1].layout.seats * size.layout.seats ? sizes[larger - 1] : size;
}

/** What the tables say of one vehicle, as it is now, at one moment. */
export class Reading {
  /** How far rounding may have moved a drop. */
  readonly quantum: number;
  private readonly layout: Layout;
  private readonly vehicle: Vehicle;
  private readonly free: number[];
  /** So many of the vehicle's seats stand for all of the table's. */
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
    const windows = layout.occupancy.kind === 'windows';
    const top = levels[levels.length - 1];
    this.layout = layout;
    this.vehicle = vehicle;
    this.quantum = top.quanta[0];
    this.free = vehicle.taken.map((taken) => capacity - taken);
    this.full = holdsSmaller(layout) ? Math.max(seats, ...this.free) : capacity;
    // Only an exact table of format 1 ends short of the highest factor.
    if (!windows && !layout.automaton && !market.changes) {
      const most = top.upTo * market.demand.total;
      if (clients * seats > most * this.full * (1 + 1e-9)) this.full = (seats * clients) / most;
    }
    const scale = seats / this.full;
    const scarcity = windows
      ? demandFactor * (pressure(market, capacity) / pressure(market, seats))
      : market.changes
        ? demandFactor * scale
        : (clients * scale) / (market.demand.total || 1);
    if (scarcity > top.upTo * (1 + 1e-9) && clients > 0) {
      const asked = `${capacity} seats at a demand factor of ${Number(demandFactor.toPrecision(3))}`;
      const cure = 'solve the route again, or solve a route with those seats and that demand';
      throw new BeyondTable(`this table has no level for ${asked}; ${cure}`);
    }
    const paced = market.changes ? (clients * scarcity) / demandFactor : clients * scale;
    const mixesOf = (parts: Part[]): Mix[] =>
      parts.map((part) => expectedRows(market, part.level.table, part.clients).times(part.weight));
    const parts = partsAt(size, scarcity, paced);
    this.mixes = mixesOf(parts);
    if (!vehicle.empty || !market.route.vehicle.cost?.dispatch || layout.automaton) return;

    // The dispatch cost doesn't scale with the vehicle, so it is read at the real demand.
    const real =
      scale === 1
        ? parts
        : partsAt(size, market.changes || !windows ? Math.min(demandFactor, top.upTo) : scarcity, clients);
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
