// What the reader and the export agree on.

export const REQUIRED_COLUMNS = ['quoted_at', 'departs_at', 'from', 'to', 'price'] as const;
export const COLUMNS = [...REQUIRED_COLUMNS, 'accepted', 'seats', 'departure', 'shopper', 'demand_factor'] as const;
export type Column = (typeof COLUMNS)[number];

/** In `accepted`: the client may still buy. */
export const PENDING = 'pending';

export const LOG_LIMITS = {
  bytes: 500 * 2 ** 20,
  rows: 3_000_000,
  /** Above the header, empty ones aside. */
  titleLines: 50,
  /** That one row's quoted cells may run over. */
  rowLines: 1_000,
  /** Between a question and its departure. More is a mistyped year. */
  leadDays: 731,
} as const;

// A spreadsheet may cut at another delimiter than the file's, so a formula can also start inside a cell.
const CELL_START = String.raw`(?<=^|[,;\t\r\n])`;
const FORMULA = String.raw`(?=['" ]*[-+=@＝＋－＠\t\r\n])`;
const UNGUARDED = new RegExp(CELL_START + FORMULA, 'g');
const GUARDED = new RegExp(`${CELL_START}'${FORMULA}`, 'g');

/** Puts an apostrophe before anything that a spreadsheet might run. */
export function guardText(text: string): string {
  return text.replace(UNGUARDED, "'");
}

/** The exact inverse of `guardText`. */
export function unguardText(cell: string): string {
  return cell.includes("'") ? cell.replace(GUARDED, '') : cell;
}
