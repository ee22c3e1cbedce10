function skipSpaces(row: string, from: number): number {
  let at = from;
  while (row[at] === ' ') at++;
  return at;
}

function endsCell(row: string, quote: number, delimiter: string): boolean {
  const after = skipSpaces(row, quote + 1);
  return after === row.length || row[after] === delimiter;
}

function closingQuote(row: string, opening: number): number {
  let at = row.indexOf('"', opening + 1);
  while (at >= 0 && row[at + 1] === '"') at = row.indexOf('"', at + 2);
  return at;
}

/** For a cell whose inner quotes weren't doubled, as in `"Cedar "Gate""`: the quote that ends it once they pair up. */
function looseClosingQuote(row: string, opening: number, delimiter: string): number {
  let inner = 0;
  for (let at = row.indexOf('"', opening + 1); at >= 0; at = row.indexOf('"', at + 1)) {
    if (inner === 0 && row[at + 1] === ' ' && row[at - 1] !== ' ') break;
    if (inner % 2 === 0 && endsCell(row, at, delimiter)) return at;
    if (inner++ > 0 && row[at - 1] === delimiter) break;
  }
  return -1;
}

/**
 * The cells of a row, or undefined if a quoted cell is still open at its end.
 * Quotes that don't enclose a whole cell, as in `"Old" Mill`, are part of its text.
 */
export function splitCells(row: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0; ; ) {
    let end = row.indexOf(delimiter, start);
    if (end < 0) end = row.length;
    let cell = row.slice(start, end);
    const opening = skipSpaces(row, start);
    if (row[opening] === '"') {
      const strict = closingQuote(row, opening);
      const isStrict = strict >= 0 && endsCell(row, strict, delimiter);
      if (strict < 0 || (!isStrict && row.slice(opening, strict).includes('\n'))) return undefined;
      const closing = isStrict ? strict : looseClosingQuote(row, opening, delimiter);
      if (closing >= 0) {
        const quoted = row.slice(opening + 1, closing);
        cell = quoted.includes('"') ? quoted.replaceAll(isStrict ? '""' : '\\"', '"') : quoted;
        end = skipSpaces(row, closing + 1);
      }
    }
    cells.push(cell);
    if (end === row.length) return cells;
    start = end + 1;
  }
}
