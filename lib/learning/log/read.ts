import { InputError, show } from '../../common/input-error.ts';
import type { Market } from '../../route/market.ts';
import type { History, Observation } from '../fit/history.ts';
import type { Answer } from './cells.ts';
import { UNSETTLED } from './convention.ts';
import { type Line, logLines } from './decoding.ts';
import { LOG_LIMITS } from './format.ts';
import { type LogOptions, type Question, QuestionReader } from './question.ts';
import { type Header, lineError, type Row, RowReader } from './rows.ts';
import { SkippedRows } from './skipped.ts';

const MOST_NAMED = 10;

export interface Log {
  readonly history: History;
  readonly skipped: SkippedRows;
  /** How the file was taken, where its author might have meant something else. */
  readonly notes: readonly string[];
}

/** The questions of a log. They keep the order of their rows, even if some are read late. */
class Collector {
  readonly answers: Record<Answer, number> = { yes: 0, no: 0, pending: 0, blank: 0 };
  private readonly byRow: (Observation | undefined)[] = [];
  private readonly blanks: number[] = [];
  private readonly departures = new Map<string, { departsAt: number; demandFactor: number; factors: number }>();

  put(row: number, question: Question): void {
    const { quotedAt, departsAt, relation, seats, price, answer, shopper, demandFactor } = question;
    // The id alone won't do: many operators give every day's run the same number.
    const key = `${departsAt} ${question.departure}`;
    const departure = this.departures.get(key) ?? { departsAt, demandFactor: demandFactor ?? 1, factors: 0 };
    this.departures.set(key, departure);
    // The mean over its rows, as the factor may have been changed during the sale.
    if (demandFactor) departure.demandFactor += (demandFactor - departure.demandFactor) / ++departure.factors;

    if (price !== undefined) this.answers[answer]++;
    if (price !== undefined && answer === 'blank') this.blanks.push(row);
    const accepted = answer === 'yes' || (answer === 'no' || price === undefined ? false : undefined);
    while (this.byRow.length < row) this.byRow.push(undefined);
    this.byRow[row] = { departure, quotedAt, relation, seats, price, accepted, shopper };
  }

  /** A column that only ticks the sales leaves the others blank. Beside a written no, a blank means unknown. */
  get blankIsNo(): boolean {
    return this.answers.yes > 0 && this.answers.no === 0;
  }

  history({ places }: Header): History {
    for (const row of this.blankIsNo ? this.blanks : []) {
      this.byRow[row] = { ...(this.byRow[row] as Observation), accepted: false };
    }
    const observations = this.byRow.filter((observation) => observation !== undefined);
    return {
      observations,
      departures: [...new Set(observations.map(({ departure }) => departure))],
      from: observations.reduce((first, { quotedAt }) => Math.min(first, quotedAt), Number.POSITIVE_INFINITY),
      until: observations.reduce((last, { quotedAt }) => Math.max(last, quotedAt), 0),
      salesOnly: !places.has('accepted'),
      seatsKnown: places.has('seats'),
    };
  }
}

function* notesOn({ others }: Header, reader: QuestionReader, { answers, blankIsNo }: Collector): Iterable<string> {
  const list = (names: Iterable<string>): string => [...names].slice(0, MOST_NAMED).map(show).join(', ');
  if (others.length > 0) yield `Columns that were not used: ${list(others)}.`;
  if (reader.stops.readCodePage) yield "The file is not UTF-8. Its stops matched the route's in a Windows code page.";
  if (reader.instants.datesAlone > 0) yield 'Some dates have no time of day, and were taken as midnight.';
  if (reader.amounts.strangeSigns.size > 0) {
    yield `Prices marked ${list(reader.amounts.strangeSigns)} were taken to be in the route's currency.`;
  }
  if (answers.blank > 0) {
    const meaning = blankIsNo ? 'declined, as no row says no' : 'demand, but neither as bought nor as declined';
    yield `Offers with an empty accepted count as ${meaning}.`;
  }
}

/** Reads a CSV log of this route in one pass. Throws an InputError if it is ambiguous, or if no row can be used. */
export async function readLog(market: Market, bytes: AsyncIterable<Buffer>, options: LogOptions = {}): Promise<Log> {
  const [rows, reader] = [new RowReader(), new QuestionReader(market, options)];
  const [collector, skipped] = [new Collector(), new SkippedRows()];
  const waiting = new Map<number, Line>();
  const take = (place: number, row: Row, header: Header): void => {
    const result = reader.read(row, header);
    if (result === UNSETTLED) waiting.set(place, row.line);
    else if ('reason' in result) skipped.add(row.line.number, result);
    else collector.put(place, result);
  };

  let count = 0;
  for await (const lines of logLines(bytes, options.encoding)) {
    for (const line of lines) {
      const row = rows.read(line);
      if (!row || !rows.header) continue;
      if (count === LOG_LIMITS.rows) {
        throw lineError(line, `is past the limit of ${LOG_LIMITS.rows.toLocaleString('en')} rows; keep the newest`);
      }
      take(count++, row, rows.header);
    }
  }
  const header = rows.end();
  reader.checkConventions();
  for (const [place, line] of waiting) take(place, rows.split(line) as Row, header);

  if (count === 0) throw new InputError('has a header, but no rows');
  if (skipped.total === count) {
    throw new InputError(
      ['has no row that can be used', ...skipped.describe()].map((message) => ({ path: '', message })),
    );
  }
  return { history: collector.history(header), skipped, notes: [...notesOn(header, reader, collector)] };
}
