import { unguardText } from './csv-writer.ts';
import { bytesOf, detached, isAscii, webEncoding } from './lines.ts';

const CODE_PAGES = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((page) => `windows-${page}`),
  ...['shift_jis', 'gbk', 'euc-kr', 'big5'],
].map(webEncoding);
const MOST_REMEMBERED = 10_000;

/** From the strictest way of comparing to the loosest. A spreadsheet drops the leading zeros of an id such as 007. */
const SPELLINGS: readonly ((text: string) => string)[] = [
  (text) => text,
  (text) => text.trim(),
  (text) =>
    text
      .normalize('NFKD')
      .toUpperCase()
      .replace(/(?<=I)\u0307/g, '')
      .replace(/[‘’]/g, "'")
      .replace(/[‐-―]/g, '-')
      .replace(/[\s\0]+/g, ' ')
      .trim(),
  (text) => text.trim().replace(/^'?0*(\d+?)(?:[.,]0+)?$/, '$1'),
];

/** Finds stops by id or by name. */
export class StopFinder {
  /** Whether a name was recognised in the bytes of a code page. */
  readCodePage = false;
  private readonly indexes: readonly { spell: (text: string) => string; stops: Map<string, number[]> }[];
  private readonly known = { text: new Map<string, number[]>(), bytes: new Map<string, number[]>() };

  constructor(stops: readonly { readonly id: string; readonly name?: string }[]) {
    this.indexes = SPELLINGS.flatMap((spell) =>
      (['id', 'name'] as const).map((field) => {
        const index = new Map<string, number[]>();
        for (const [position, { [field]: text }] of stops.entries()) {
          if (text) index.set(spell(text), [...(index.get(spell(text)) ?? []), position]);
        }
        return { spell, stops: index };
      }),
    );
  }

  /** The positions of the stops that the cell may mean: several where they share a name. */
  find(cell: string, isBytes: boolean): readonly number[] | 'depends on the code page' {
    const known = isBytes ? this.known.bytes : this.known.text;
    let positions = known.get(cell);
    if (positions) return positions;
    positions = isBytes && !isAscii(cell) ? [] : this.match(cell);
    if (positions.length === 0 && !isAscii(cell)) {
      // Also for text: a short name in a code page can be valid UTF-8 by chance.
      const bytes = isBytes ? bytesOf(cell) : new TextEncoder().encode(cell);
      const matches = CODE_PAGES.map((page) => this.match(page()(bytes))).filter((m) => m.length > 0);
      if (new Set(matches.map(String)).size > 1) return 'depends on the code page';
      this.readCodePage ||= matches.length > 0;
      positions = matches[0] ?? [];
    }
    if (known.size < MOST_REMEMBERED) known.set(detached(cell), positions);
    return positions;
  }

  private match(cell: string): number[] {
    for (const { spell, stops } of this.indexes) {
      const positions = stops.get(spell(unguardText(cell))) ?? stops.get(spell(cell));
      if (positions) return positions;
    }
    return [];
  }
}
