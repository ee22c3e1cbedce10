/** The lines of a table for a terminal. Columns of text are aligned left, and the others right. */
export function columns(
  rows: readonly (readonly string[])[],
  isText = (column: number): boolean => column === 0,
): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0)));
  const pad = (cell: string, i: number): string => (isText(i) ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

/** A file's tabs, line breaks and escape codes must not reach a table or a terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');
