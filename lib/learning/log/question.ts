// From one row's cells to what a client asked.
import { toMajor } from '../../common/currency.ts';
import { fingerprint } from '../../common/fingerprint.ts';
import { show } from '../../common/input-error.ts';
import { HOUR_MS } from '../../common/time.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../../route/limits.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { AmountReader, type DecimalMark, readSmallNumber } from '../../text/amounts.ts';
import { Convention, type Picked, UNSETTLED } from '../../text/convention.ts';
import { type CsvRow, hasStrayCells } from '../../text/csv.ts';
import { unguardText } from '../../text/csv-writer.ts';
import { type Line, lineError } from '../../text/lines.ts';
import { StopFinder } from '../../text/stop-finder.ts';
import { type Answer, type Cells, cellsOf, optional, readAnswer } from './cells.ts';
import { type Column, LOG_LIMITS } from './format.ts';
import type { Places } from './header.ts';
import { type DateOrder, InstantReader } from './instants.ts';

/** Those of `fareline fit`. */
export interface LogOptions {
  readonly column?: readonly string[];
  readonly dates?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly encoding?: string;
  readonly minorUnits?: boolean;
  readonly trustPrices?: boolean;
}

export interface Question {
  readonly quotedAt: number;
  readonly departsAt: number;
  readonly relation: MarketRelation;
  readonly price: number | undefined;
  readonly answer: Answer;
  readonly seats: number;
  readonly departure: string | undefined;
  readonly shopper: number | undefined;
  readonly search: number | undefined;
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

function idOf(cell: string): number | undefined {
  return optional(cell) === undefined ? undefined : fingerprint(unguardText(cell));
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
    private readonly places: Places,
    private readonly width: number,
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

  read({ line, cells }: CsvRow): Question | Fault | typeof UNSETTLED {
    if (hasStrayCells(cells, this.width)) {
      return { reason: 'it has more cells than the header; put a cell with a delimiter in quotes', value: line.text };
    }
    const cell = cellsOf(cells, this.places, line.isBytes);
    const quotedAt = this.readInstant(cell.quoted_at, line);
    const departsAt = this.readInstant(cell.departs_at, line);
    const priceText = optional(cell.price);
    const price = priceText === undefined ? undefined : this.readPrice(priceText, line);
    if (quotedAt === UNSETTLED || departsAt === UNSETTLED || price === UNSETTLED) return UNSETTLED;
    if (quotedAt === undefined || departsAt === undefined) {
      const kind = this.options.dates ? `${this.options.dates} date` : 'date';
      return fault(cell, quotedAt === undefined ? 'quoted_at' : 'departs_at', `is not a ${kind} and time`);
    }
    if (priceText !== undefined && (price === undefined || price > ROUTE_LIMITS.amount)) {
      const mark = this.options.decimal ? ` with a decimal ${this.options.decimal}` : '';
      const amount = this.options.minorUnits ? 'a whole number of minor units' : 'an amount';
      return fault(cell, 'price', `is not ${amount} of ${this.market.route.currency}${mark}, 0 or more`);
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

    const answer = this.places.has('accepted') ? readAnswer(optional(cell.accepted)) : 'yes';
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
    const [departure, shopper, search] = [optional(cell.departure), idOf(cell.shopper), idOf(cell.search)];
    return { quotedAt, departsAt, relation, price, answer, seats, departure, shopper, search, demandFactor };
  }

  private readInstant(text: string, { number }: Line): Picked {
    return this.dates.pick(this.instants.read(text), text, number);
  }

  private readPrice(text: string, { number, isBytes }: Line): Picked {
    const readings = this.amounts.read(text, isBytes);
    if (!this.options.minorUnits) return this.decimals.pick(readings, text, number);
    // There are no parts of a cent, so a mark that could be either is one of thousands.
    const minor = Math.max(readings.point ?? -1, readings.comma ?? -1);
    return Number.isInteger(minor) && minor >= 0 ? toMajor(minor, this.market.scale) : undefined;
  }

  private findRelation(from: string, to: string, line: Line): MarketRelation | Fault {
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
    if (relations.length === 0) {
      // A loop's last stop is its first under another id.
      const [start, end] = ends.map(([position]) => this.market.route.stops[position].id);
      const asked = this.market.relationAsked(start, end);
      if (asked) return asked;
    }
    if (relations.length === 1) return relations[0];
    const reason = relations.length > 1 ? 'several stops have that name; use ids' : 'the route does not sell that pair';
    return { reason, value: `${from} → ${to}` };
  }
}
