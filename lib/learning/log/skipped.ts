import { show } from '../../common/input-error.ts';
import type { Fault } from './question.ts';

const MOST_LINES_SHOWN = 20;

interface Group {
  rows: number;
  /** The lowest lines, in order. */
  readonly first: { line: number; shown: string }[];
}

/** The rows that were left out, by reason. */
export class SkippedRows {
  total = 0;
  private readonly groups = new Map<string, Group>();

  add(line: number, { reason, value }: Fault): void {
    const group = this.groups.get(reason) ?? { rows: 0, first: [] };
    this.groups.set(reason, group);
    this.total++;
    group.rows++;
    if (line > (group.first[MOST_LINES_SHOWN - 1]?.line ?? line)) return;
    group.first.push({ line, shown: show(value) });
    group.first.sort((a, b) => a.line - b.line).splice(MOST_LINES_SHOWN);
  }

  /** A line of text for each reason, in the order in which they first occur. */
  describe(): string[] {
    return [...this.groups]
      .sort(([, a], [, b]) => a.first[0].line - b.first[0].line)
      .map(([reason, { rows, first }]) => {
        const lines = first.map(
          ({ line, shown }, i) => `line ${line}${shown === first[i - 1]?.shown ? '' : ` (${shown})`}`,
        );
        const more = rows > first.length ? ` and ${(rows - first.length).toLocaleString('en')} more` : '';
        return `${reason}: ${lines.join(', ')}${more}`;
      });
  }
}
