import { currencyScale, toMajor } from '../../common/currency.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { Services } from '../../sales/services.ts';
import { textCell } from '../../text/csv-writer.ts';
import { COLUMNS, type Column } from './format.ts';
import { type Judge, judgeOf, visitDepartures } from './outcome.ts';

/**
 * A page ends with the batch that takes it past any of these. Lambda returns 6 MB, as JSON, and API Gateway waits
 * 29 s; a batch of the longest rows is under 2 MB.
 */
const PAGE = { rows: 10_000, jsonBytes: 3 * 2 ** 20, milliseconds: 10_000 };
const BATCH_ROWS = 500;

export interface ExportRequest {
  /** Of the questions' times, in epoch milliseconds: from `after`, included, up to `before`, excluded. */
  readonly after?: number;
  readonly before?: number;
  readonly cursor?: string;
}

function rowOf(quote: LoggedQuote, accepted: boolean | undefined): string {
  const scale = currencyScale(quote.currency);
  const cells: Record<Column, string | number> = {
    quoted_at: new Date(quote.quotedAt).toISOString(),
    departs_at: new Date(quote.departsAt).toISOString(),
    from: textCell(quote.from),
    to: textCell(quote.to),
    price: quote.priceMinor === undefined ? '' : toMajor(quote.priceMinor, scale).toFixed(scale),
    accepted: accepted === undefined ? 'pending' : accepted ? 'yes' : 'no',
    seats: quote.seats,
    departure: textCell(quote.departure),
    shopper: textCell(quote.shopper),
    demand_factor: quote.demandFactor,
    search: '',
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
  const judges = new Map<string, Judge>();
  const page = { csv: `${COLUMNS.join(',')}\n`, next: cursor, rows: 0, jsonBytes: 0 };
  const hasRoom = (): boolean =>
    page.rows < PAGE.rows && page.jsonBytes < PAGE.jsonBytes && services.now() - now < PAGE.milliseconds;
  do {
    const { items, next } = await services.quoteLog.read({ ...query, cursor: page.next });
    const unjudged = new Set(items.map(({ departure }) => departure).filter((departure) => !judges.has(departure)));
    await visitDepartures(services, unjudged, async (departureId, departure) =>
      judges.set(departureId, await judgeOf(services, departure, now)),
    );
    const text = items
      .filter(({ currency }) => currency === route.currency)
      .map((quote) => rowOf(quote, judges.get(quote.departure)?.(quote)))
      .join('');
    page.csv += text;
    page.next = next;
    page.rows += items.length;
    page.jsonBytes += Buffer.byteLength(JSON.stringify(text));
  } while (page.next !== undefined && hasRoom());
  return { csv: page.csv, next: page.next };
}
