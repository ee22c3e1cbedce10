export type NoOfferReason = 'sold-out' | 'protected' | 'closed' | 'departed' | 'not-served';

/** One question about one departure, answered with a price or refused. Times are epoch milliseconds. */
export interface LoggedQuote {
  /** Unique. A booking of this quote has the same one. */
  readonly nonce: string;
  readonly route: string;
  readonly departure: string;
  readonly quotedAt: number;
  readonly departsAt: number;
  /** Stop ids. Absent where places could not be assigned to stops; the places themselves are never kept. */
  readonly from?: string;
  readonly to?: string;
  readonly seats: number;
  /** The departure's own times its rules': before `weekdays`, `hours` and inference. */
  readonly demandFactor: number;
  /** The same for all questions of one search, which are one client. */
  readonly search?: string;
  /** Of a search over several routes: it counts on this one only if it is bought here. */
  readonly aside?: boolean;
  /** Or else it counts here unless one of these, its quotes on the other routes, is bought. */
  readonly rivals?: readonly Pick<LoggedQuote, 'departure' | 'nonce'>[];
  readonly shopper?: string;
  readonly currency: string;
  /** Of one adult's seat. It and `expiresAt` are present if a price was offered, and `reason` if not. */
  readonly priceMinor?: number;
  readonly expiresAt?: number;
  readonly reason?: NoOfferReason;
}

interface QuoteLogQuery {
  readonly route: string;
  /** Of `quotedAt`: from `after`, included, up to `before`, excluded. */
  readonly after?: number;
  readonly before?: number;
  readonly newestFirst?: boolean;
  /** The most that a page holds; at least 8. A page may be shorter, even empty, and still have a next. */
  readonly limit?: number;
  readonly cursor?: string;
}

export interface QuoteLog {
  append(quotes: readonly LoggedQuote[]): Promise<void>;
  /** In order of `quotedAt`, also across pages. */
  read(query: QuoteLogQuery): Promise<{ items: LoggedQuote[]; next?: string }>;
}
