// From one row's cells to what a client asked.
import { show } from '../../route/input-error.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../../route/limits.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { detached } from '../csv.ts';
import { HOUR_MS } from '../fit/history.ts';
import { AmountReader, type DecimalMark, readSmallNumber } from './amounts.ts';
import { Convention, type Picked, UNSETTLED } from './convention.ts';
import { type Column, LOG_LIMITS, PENDING, unguardText } from './format.ts';
import { type DateOrder, InstantReader } from './instants.ts';
import { type Header, lineError, type Row } from './rows.ts';
import { StopFinder } from './stops.ts';

export interface LogOptions {
  readonly dates?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly encoding?: string;
}

export type Answer = 'yes' | 'no' | 'pending' | 'blank';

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

const words = (list: string, answer: Answer): [string, Answer][] => list.split(' ').map((word) => [word, answer]);
// Spreadsheets write TRUE and FALSE in their own language.
const ANSWERS = new Map([
  ...words('yes y true t 1 x ✓ ja wahr oui vrai sí si sim verdadero verdadeiro vero waar tak prawda да истина', 'yes'),
  ...words('no n false f 0 nein falsch non faux falso não nee onwaar nie fałsz нет ложь', 'no'),
  ...words(PENDING, 'pending'),
]);
const NOTHING = /^(?:|-|–|—|#?n\/a|na|nan|null|none|\\n)$/i;

/** Without the spaces and NULs that pad it, and with full-width digits and odd spaces as ordinary ones. */
function plain(cell: string, isBytes: boolean): string {
  if (/^[!-~]*$/.test(cell)) return cell;
  return (isBytes ? cell : cell.normalize('NFKC')).replaceAll('\0', '').trim();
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
    const raw = (column: Column): string => cells[places.get(column) ?? cells.length] ?? '';
    const cell = (column: Column): string => plain(raw(column), line.isBytes);
    const optional = (column: Column): string | undefined => (NOTHING.test(cell(column)) ? undefined : cell(column));
    const fault = (column: Column, reason: string): Fault => ({ reason: `${column} ${reason}`, value: cell(column) });
    const instant = (column: Column): Picked =>
      this.dates.pick(this.instants.read(cell(column)), cell(column), line.number);

    const quotedAt = instant('quoted_at');
    const departsAt = instant('departs_at');
    const priceText = optional('price');
    const price =
      priceText === undefined
        ? undefined
        : this.decimals.pick(this.amounts.read(priceText, line.isBytes), priceText, line.number);
    if (quotedAt === UNSETTLED || departsAt === UNSETTLED || price === UNSETTLED) return UNSETTLED;
    if (quotedAt === undefined || departsAt === undefined) {
      const kind = this.options.dates ? `${this.options.dates} date` : 'date';
      return fault(quotedAt === undefined ? 'quoted_at' : 'departs_at', `is not a ${kind} and time`);
    }
    if (priceText !== undefined && (price === undefined || price > ROUTE_LIMITS.amount)) {
      const mark = this.options.decimal ? ` with a decimal ${this.options.decimal}` : '';
      return fault('price', `is not an amount of ${this.market.route.currency}${mark}, 0 or more`);
    }

    const relation = this.findRelation(raw('from'), raw('to'), line);
    if ('reason' in relation) return relation;
    const hoursBefore = (departsAt - quotedAt) / HOUR_MS;
    if (-60 * hoursBefore > (this.market.route.stops[relation.firstLeg].minutesAfterStart ?? 0)) {
      return fault('quoted_at', 'is after the vehicle left the boarding stop');
    }
    if (hoursBefore > Math.max(24 * LOG_LIMITS.leadDays, this.market.demand.horizonHours)) {
      return fault('quoted_at', 'is more than two years before departs_at');
    }

    const answer = places.has('accepted') ? readAnswer(optional('accepted')) : 'yes';
    if (!answer) return fault('accepted', 'is neither yes nor no');
    if (answer === 'yes' && price === undefined) return fault('price', 'is empty, though the row is a sale');
    const seats = readSmallNumber(optional('seats') ?? '1');
    if (!Number.isInteger(seats) || seats < 1 || seats > ROUTE_LIMITS.partySize) {
      return fault('seats', `is not a whole number from 1 to ${ROUTE_LIMITS.partySize}`);
    }
    const factor = optional('demand_factor');
    const demandFactor = factor === undefined ? undefined : readSmallNumber(factor);
    if (demandFactor !== undefined && !(demandFactor >= DEMAND_FACTOR.min && demandFactor <= DEMAND_FACTOR.max)) {
      return fault('demand_factor', `is not a number from ${DEMAND_FACTOR.min} to ${DEMAND_FACTOR.max}`);
    }
    const [departure, id] = [cell('departure'), optional('shopper')];
    const shopper = id && detached(unguardText(id));
    return { quotedAt, departsAt, relation, price, answer, seats, departure, shopper, demandFactor };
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

function readAnswer(text: string | undefined): Answer | undefined {
  if (text === undefined) return 'blank';
  return ANSWERS.get(text.toLowerCase()) ?? ANSWERS.get(String(readSmallNumber(text)));
}
