import { InputError, show } from '../../common/input-error.ts';
import type { Market } from '../../route/market.ts';
import { UNSETTLED } from '../../text/convention.ts';
import type { CsvHeader, CsvRow } from '../../text/csv.ts';
import type { Bytes } from '../../text/lines.ts';
import type { History } from '../fit/history.ts';
import { Backlog } from './backlog.ts';
import type { Answer } from './cells.ts';
import { LogDepartures } from './departures.ts';
import { RowReader } from './header.ts';
import { PackedQuestions } from './packed.ts';
import { type LogOptions, type Question, QuestionReader } from './question.ts';
import { eachRow } from './size.ts';
import { SkippedRows } from './skipped.ts';
import { checkPriceUnit } from './unit.ts';

const MOST_NAMED = 10;

export interface Log {
  readonly history: History;
  readonly skipped: SkippedRows;
  /** How the file was taken, where its author might have meant something else. */
  readonly notes: readonly string[];
}

/** Makes a history of the questions of a log. */
class Collector {
  readonly questions = new PackedQuestions();
  private readonly departures: LogDepartures;
  private readonly answers: Record<Answer, number> = { yes: 0, no: 0, pending: 0, exchange: 0, elsewhere: 0, blank: 0 };
  private from = Number.POSITIVE_INFINITY;
  private until = 0;

  constructor(private readonly market: Market) {
    this.departures = new LogDepartures(market);
  }

  add(question: Question, line: number): void {
    this.questions.add(question, this.departures.add(question), line);
    if (question.price !== undefined) this.answers[question.answer]++;
    this.from = Math.min(this.from, question.quotedAt);
    this.until = Math.max(this.until, question.quotedAt);
  }

  finish(columns: Pick<History, 'salesOnly' | 'seatsKnown'>): Omit<Log, 'skipped'> {
    const { answers, from, until } = this;
    // A column that only ticks the sales leaves the others blank. Beside a written no, a blank means unknown.
    const blankIsNo = answers.yes > 0 && answers.no === 0;
    const { departures, hasBoardingTimes } = this.departures.byPlace();
    const observations = this.questions.observations(this.market, departures, blankIsNo);
    const notes: string[] = [];
    if (answers.blank > 0) {
      const meaning = blankIsNo ? 'declined, as no row says no' : 'demand, but neither as bought nor as declined';
      notes.push(`Offers with an empty accepted count as ${meaning}.`);
    }
    if (hasBoardingTimes) {
      notes.push(
        "departs_at differs by boarding stop, so it was taken as each ticket's own time, not its run's start.",
      );
    }
    return { history: { observations, departures: [...new Set(departures)], from, until, ...columns }, notes };
  }
}

function* notesOn({ others }: CsvHeader<string>, { stops, instants, amounts }: QuestionReader): Iterable<string> {
  const list = (names: Iterable<string>): string => [...names].slice(0, MOST_NAMED).map(show).join(', ');
  if (others.length > 0) yield `Columns that were not used: ${list(others)}.`;
  if (stops.readCodePage) yield "The file is not UTF-8. Its stops matched the route's in a Windows code page.";
  if (instants.datesAlone > 0) yield 'Some dates have no time of day, and were taken as midnight.';
  if (instants.strangeZones.size > 0) {
    yield `Times marked ${list(instants.strangeZones)} were taken to be in the route's time zone.`;
  }
  if (amounts.strangeSigns.size > 0) {
    yield `Prices marked ${list(amounts.strangeSigns)} were taken to be in the route's currency.`;
  }
}

/** Reads a CSV log of this route in one pass. Throws an InputError if it is ambiguous, or if no row can be used. */
export async function readLog(market: Market, bytes: Bytes, options: LogOptions = {}): Promise<Log> {
  const rows = new RowReader(options.column);
  const [collector, skipped, backlog] = [new Collector(market), new SkippedRows(), new Backlog()];
  let reader: QuestionReader | undefined;
  const take = (row: CsvRow): void => {
    const header = rows.header as CsvHeader<string>;
    reader ??= new QuestionReader(market, rows.placesIn(header), header.width, options);
    const result = reader.read(row);
    if (result === UNSETTLED) backlog.add(row.line);
    else if ('reason' in result) skipped.add(row.line.number, result);
    else collector.add(result, row.line.number);
  };

  await eachRow(rows, bytes, options.encoding, take);
  const header = rows.end();
  if (!header) throw new InputError('is empty');
  if (!reader) throw new InputError('has a header, but no rows');
  reader.checkConventions();
  for (const line of backlog) take(rows.split(line) as CsvRow);
  if (collector.questions.length === 0) {
    throw new InputError(
      ['has no row that can be used', ...skipped.describe()].map((message) => ({ path: '', message })),
    );
  }

  const places = rows.placesIn(header);
  const { history, notes } = collector.finish({ salesOnly: !places.has('accepted'), seatsKnown: places.has('seats') });
  const unitNotes = checkPriceUnit(market, history.observations, options);
  return { history, skipped, notes: [...notesOn(header, reader), ...notes, ...unitNotes] };
}
