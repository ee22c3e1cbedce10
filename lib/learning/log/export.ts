import { currencyScale, toMajor } from '../../common/currency.ts';
import { isoOf } from '../../common/time.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { Services } from '../../sales/services.ts';
import { textCell } from '../../text/csv-writer.ts';
import { COLUMNS, type Column, type Outcome } from './format.ts';
import { Judge, rivalDepartures } from './outcome.ts';

/**
 * A page ends with the batch that takes it past any of these. Lambda returns 6 MB, as JSON, and API Gateway waits
 * 29 s; a batch of the longest rows is under 2 MB.
 */
const PAGE = { rows: 10_000, jsonBytes: 3 * 2 ** 20, milliseconds: 10_000 };
const BATCH_ROWS = 500;
/** Those of its rows, and those of other routes that its searches showed. */
const BATCH_DEPARTURES = 4 * BATCH_ROWS;

export interface ExportRequest {
  /** Of the questions' times, in epoch milliseconds: from `after`, included, up to `before`, excluded. */
  readonly after?: number;
  readonly before?: number;
  readonly cursor?: string;
}

function rowOf(quote: LoggedQuote, accepted: Outcome): string {
  const scale = currencyScale(quote.currency);
  const cells: Record<Column, string | number> = {
    quoted_at: isoOf(quote.quotedAt),
    departs_at: isoOf(quote.departsAt),
    from: textCell(quote.from),
    to: textCell(quote.to),
    price: quote.priceMinor === undefined ? '' : toMajor(quote.priceMinor, scale).toFixed(scale),
    accepted,
    seats: quote.seats,
    departure: textCell(quote.departure),
    shopper: textCell(quote.shopper),
    demand_factor: quote.demandFactor,
    search: textCell(quote.search),
  };
  return `${COLUMNS.map((column) => cells[column]).join(',')}\n`;
}

/** A page of a route's questions, oldest first, as a whole CSV file that `readLog` reads. */
export async function exportLog(
  services: Services,
  id: string,
  { after = 0, before, cursor }: ExportRequest,
): Promise<{ csv: string; next?: string }> {
  const now = services.now();
  const { route, createdAt } = await services.catalogue.get(id);
  // Older questions were about a deleted route of the same id.
  const query = { route: id, after: Math.max(after, createdAt), before, limit: BATCH_ROWS };
  const judge = new Judge(services, now);
  const page = { csv: `${COLUMNS.join(',')}\n`, next: cursor, rows: 0, jsonBytes: 0 };
  const hasRoom = (): boolean =>
    page.rows < PAGE.rows && page.jsonBytes < PAGE.jsonBytes && services.now() - now < PAGE.milliseconds;
  do {
    const { items, next } = await services.quoteLog.read({ ...query, cursor: page.next });
    await judge.read([...items.map(({ departure }) => departure), ...rivalDepartures(items)], BATCH_DEPARTURES);
    const text = items
      .filter(({ currency }) => currency === route.currency)
      .map((quote) => rowOf(quote, judge.outcomeOf(quote)))
      .join('');
    page.csv += text;
    page.next = next;
    page.rows += items.length;
    page.jsonBytes += Buffer.byteLength(JSON.stringify(text));
  } while (page.next !== undefined && hasRoom());
  return { csv: page.csv, next: page.next };
}
