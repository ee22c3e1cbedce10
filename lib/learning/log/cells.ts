import iconv from 'iconv-lite';
import { readSmallNumber } from '../../text/amounts.ts';
import { COLUMNS, type Column, OUTCOMES, type Outcome } from './format.ts';
import type { Places } from './header.ts';

export type Answer = Outcome | 'blank';

/** A column that the file lacks is empty. */
export type Cells = Record<Column, string>;

const words = (list: string, answer: Answer): [string, Answer][] => list.split(' ').map((word) => [word, answer]);
// Spreadsheets write TRUE and FALSE in their own language.
const ANSWERS = new Map([
  ...words('yes y true t 1 x ✓ ja wahr oui vrai sí si sim verdadero verdadeiro vero waar tak prawda да истина', 'yes'),
  ...words('no n false f 0 nein falsch non faux falso não nee onwaar nie fałsz нет ложь', 'no'),
  ...OUTCOMES.flatMap((outcome) => words(outcome, outcome)),
]);
const NOTHING = /^(?:-|–|—|#?n\/a|na|nan|null|none|\\n)$/i;

/** The code pages of the languages above. */
const WORD_PAGES = ['cp1250', 'cp1251', 'cp1252'] as const;

/** A word's bytes, one a character, in each code page that has its letters and in each usual letter case. */
function byteForms(word: string): string[] {
  return [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]
    .flatMap((form) => WORD_PAGES.map((page) => iconv.encode(form, page).toString('latin1')))
    .filter((bytes) => !bytes.includes('?'));
}

// Stops may be given by id, and then don't show the code page. These words need none: no two share their bytes.
const WORDS_BY_BYTES = new Map(
  [...ANSWERS.keys(), '–', '—'].flatMap((word) => byteForms(word).map((bytes) => [bytes, word])),
);

/** Without the spaces and NULs that pad it, and with full-width digits and odd spaces as ordinary ones. */
function plain(cell: string, isBytes: boolean): string {
  if (/^[ -~]*$/.test(cell)) return cell.trim();
  const text = (isBytes ? cell : cell.normalize('NFKC')).replaceAll('\0', '').trim();
  return isBytes ? (WORDS_BY_BYTES.get(text) ?? text) : text;
}

/** Stops stay as they are written, since an id may have any form. */
export function cellsOf(row: readonly string[], places: Places, isBytes: boolean): Cells {
  const cells = {} as Cells;
  for (const column of COLUMNS) {
    const cell = places
      .get(column)
      ?.map((place) => row[place])
      .join(' ');
    cells[column] = !cell ? '' : column === 'from' || column === 'to' ? cell : plain(cell, isBytes);
  }
  return cells;
}

export function optional(cell: string): string | undefined {
  return cell === '' || NOTHING.test(cell) ? undefined : cell;
}

export function readAnswer(text: string | undefined): Answer | undefined {
  if (text === undefined) return 'blank';
  return ANSWERS.get(text.toLowerCase()) ?? ANSWERS.get(String(readSmallNumber(text)));
}
