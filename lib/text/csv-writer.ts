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

/** A user's text as a cell that stays text. Numbers and dates are written as they are, or -5 would become text too. */
export function textCell(text = ''): string {
  const guarded = guardText(text);
  return /[",;\t\r\n]|^\s|\s$/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}
