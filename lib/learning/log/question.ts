// From one row's cells to what a client asked.
import { show } from '../../common/input-error.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../../route/limits.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { detached } from '../../text/csv.ts';
import { HOUR_MS } from '../fit/history.ts';
import { AmountReader, type DecimalMark, readSmallNumber } from './amounts.ts';
import { type Answer, type Cells, cellsOf, optional, readAnswer } from './cells.ts';
import { Convention, type Picked, UNSETTLED } from './convention.ts';
import { type Column, LOG_LIMITS, unguardText } from './format.ts';
import { type DateOrder, InstantReader } from './instants.ts';
import { type Header, lineError, type Row } from './rows.ts';
import { StopFinder } from './stops.ts';

export interface LogOptions {
  readonly dates?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly encoding?: string;
}

export interface Question {
  readonly quotedAt: number;
  readonly departsAt: number;
  readonly relation: MarketRelation;
  readonly price: number | undefined;
  readonly answer: Answer;
  readonly seats: number;
  readonly departure: string;
  readonly shopper: string | undefined;
  readonly demandFactor: number | undefined;
}

/** Why a row can't be used. Rows of one `reason` are reported together, each with its own `value`. */
export interface Fault {
  readonly reason: string;
  readonly value: string;
}

function fault(cells: Cells, column: Column, reason: string): Fault {
  return { reason: `${column} ${reason}`, value: cells[column] };
}

/** Reads rows against a route, and learns from them how the file writes dates and numbers. */
export class QuestionReader {
  readonly instants: InstantReader;
  readonly amounts: AmountReader;
  readonly stops: StopFinder;
  private readonly dates: Convention<DateOrder>;
  private readonly decimals: Convention<DecimalMark>;

  constructor(
    private readonly market: Market,
    private readonly options: LogOptions,
  ) {
    const { dates, decimal } = options;
    this.instants = new InstantReader(market.route.timeZone);
    this.amounts = new AmountReader(market.route.currency, decimal !== undefined);
    this.stops = new StopFinder(market.route.stops);
    this.dates = new Convention('--dates', ['day-first', 'month-first'], 'day-first or month-first', dates);
    this.decimals = new Convention('--decimal', ['point', 'comma'], 'decimals or thousands', decimal);
  }

  checkConventions(): void {
    this.dates.check();
    this.decimals.check();
  }

  read({ line, cells }: Row, { places, width }: Header): Question | Fault | typeof UNSETTLED {
    if (cells.length > width && cells.slice(width).some((extra) => extra.trim() !== '')) {
      return { reason: 'it has more cells than the header; put a cell with a delimiter in quotes', value: line.text };
    }
    const cell = cellsOf(cells, places, line.isBytes);
    const quotedAt = this.readInstant(cell.quoted_at, line);
    const departsAt = this.readInstant(cell.departs_at, line);
    const priceText = optional(cell.price);
    const price =
      priceText === undefined
        ? undefined
        : this.decimals.pick(this.amounts.read(priceText, line.isBytes), priceText, line.number);
    if (quotedAt === UNSETTLED || departsAt === UNSETTLED || price === UNSETTLED) return UNSETTLED;
    if (quotedAt === undefined || departsAt === undefined) {
      const kind = this.options.dates ? `${this.options.dates} date` : 'date';
      return fault(cell, quotedAt === undefined ? 'quoted_at' : 'departs_at', `is not a ${kind} and time`);
    }
    if (priceText !== undefined && (price === undefined || price > ROUTE_LIMITS.amount)) {
      const mark = this.options.decimal ? ` with a decimal ${this.options.decimal}` : '';
      return fault(cell, 'price', `is not an amount of ${this.market.route.currency}${mark}, 0 or more`);
    }

    const relation = this.findRelation(cell.from, cell.to, line);
    if ('reason' in relation) return relation;
    const hoursBefore = (departsAt - quotedAt) / HOUR_MS;
    if (-60 * hoursBefore > (this.market.route.stops[relation.firstLeg].minutesAfterStart ?? 0)) {
      return fault(cell, 'quoted_at', 'is after the vehicle left the boarding stop');
    }
    if (hoursBefore > Math.max(24 * LOG_LIMITS.leadDays, this.market.demand.horizonHours)) {
      return fault(cell, 'quoted_at', 'is more than two years before departs_at');
    }

    const answer = places.has('accepted') ? readAnswer(optional(cell.accepted)) : 'yes';
    if (!answer) return fault(cell, 'accepted', 'is neither yes nor no');
    if (answer === 'yes' && price === undefined) return fault(cell, 'price', 'is empty, though the row is a sale');
    const seats = readSmallNumber(optional(cell.seats) ?? '1');
    if (!Number.isInteger(seats) || seats < 1 || seats > ROUTE_LIMITS.partySize) {
      return fault(cell, 'seats', `is not a whole number from 1 to ${ROUTE_LIMITS.partySize}`);
    }
    const factor = optional(cell.demand_factor);
    const demandFactor = factor === undefined ? undefined : readSmallNumber(factor);
    if (demandFactor !== undefined && !(demandFactor >= DEMAND_FACTOR.min && demandFactor <= DEMAND_FACTOR.max)) {
      return fault(cell, 'demand_factor', `is not a number from ${DEMAND_FACTOR.min} to ${DEMAND_FACTOR.max}`);
    }
    const [departure, id] = [cell.departure, optional(cell.shopper)];
    const shopper = id && detached(unguardText(id));
    return { quotedAt, departsAt, relation, price, answer, seats, departure, shopper, demandFactor };
  }

  private readInstant(text: string, { number }: Row['line']): Picked {
    return this.dates.pick(this.instants.read(text), text, number);
  }

  private findRelation(from: string, to: string, line: Row['line']): MarketRelation | Fault {
    const ends: (readonly number[])[] = [];
    for (const value of [from, to]) {
      const positions = this.stops.find(value, line.isBytes);
      if (typeof positions === 'string') {
        throw lineError(line, `the stop ${show(value)} ${positions}; name that, as in --encoding windows-1250`);
      }
      if (positions.length === 0) {
        const hint = line.isBytes ? ' (the line is not UTF-8; --encoding names its code page)' : '';
        return { reason: `the route has no such stop${hint}`, value };
      }
      ends.push(positions);
    }
    const relations: MarketRelation[] = [];
    for (const firstLeg of ends[0]) {
      for (const endLeg of ends[1]) {
        const relation = this.market.relationOver({ firstLeg, endLeg });
        if (relation) relations.push(relation);
      }
    }
    if (relations.length === 1) return relations[0];
    const reason = relations.length > 1 ? 'several stops have that name; use ids' : 'the route does not sell that pair';
    return { reason, value: `${from} → ${to}` };
  }
}
