import { show } from '../common/input-error.ts';
import { lineError } from './lines.ts';

/** A cell's value under each of the conventions by which it can be read at all. */
export type Readings<Choice extends string> = Partial<Record<Choice, number>>;

/** The value depends on a convention that the file hasn't shown yet. */
export const UNSETTLED = Symbol('unsettled');

/** Undefined if the cell can't be read. */
export type Picked = number | undefined | typeof UNSETTLED;

interface Sighting {
  readonly number: number;
  readonly text: string;
}

/** One of two ways to write something, such as day or month first. An option settles it, or else the file's cells. */
export class Convention<Choice extends string> {
  private readonly witnesses = new Map<Choice, Sighting>();
  private firstDoubt: Sighting | undefined;

  constructor(
    private readonly option: string,
    private readonly choices: readonly [Choice, Choice],
    /** What a doubtful cell could be, for the message. */
    private readonly doubt: string,
    private readonly given?: Choice,
  ) {}

  pick(readings: Readings<Choice>, text: string, number: number): Picked {
    if (this.given) return readings[this.given];
    const [one, other] = this.choices;
    if (readings[one] === readings[other]) return readings[one];
    if (readings[one] === undefined || readings[other] === undefined) {
      const shown = readings[one] === undefined ? other : one;
      if (!this.witnesses.has(shown)) this.witnesses.set(shown, { number, text });
      return readings[shown];
    }
    this.firstDoubt ??= { number, text };
    const [settled] = this.witnesses.keys();
    return settled ? readings[settled] : UNSETTLED;
  }

  /** Call it after the last cell. It throws if a doubtful one was met, and the others show no way, or both. */
  check(): void {
    if (!this.firstDoubt || this.witnesses.size === 1) return;
    const seen = [...this.witnesses.values()].map(({ number, text }) => `${show(text)} on line ${number}`);
    const reason = seen.length > 0 ? `the file has both (${seen.join(', ')})` : 'no other row shows which';
    const fix = this.choices.map((choice) => `${this.option} ${choice}`).join(' or ');
    throw lineError(this.firstDoubt, `${show(this.firstDoubt.text)} could be ${this.doubt}, and ${reason}; add ${fix}`);
  }
}
