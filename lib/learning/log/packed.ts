// A log's observations as rows of numbers. Three million of them as objects would take over 500 MB.
import type { Market } from '../../route/market.ts';
import type { Observation, Observations, ObservedDeparture } from '../fit/history.ts';
import type { Answer } from './cells.ts';
import { answerOf, OUTCOMES } from './format.ts';
import type { Question } from './question.ts';

const BLOCK_ROWS = 2 ** 14;
const ANSWERS: readonly Answer[] = [...OUTCOMES, 'blank'];

/** NaN stands for undefined. */
const newBlock = () => ({
  quotedAt: new Float64Array(BLOCK_ROWS),
  price: new Float64Array(BLOCK_ROWS),
  shopper: new Float64Array(BLOCK_ROWS),
  search: new Float64Array(BLOCK_ROWS),
  line: new Uint32Array(BLOCK_ROWS),
  departure: new Uint32Array(BLOCK_ROWS),
  relation: new Uint16Array(BLOCK_ROWS),
  seats: new Uint8Array(BLOCK_ROWS),
  answer: new Uint8Array(BLOCK_ROWS),
});

const defined = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);

/** Some of the rows, each made into an object only while it is looked at. */
function view(rows: Uint32Array, unpack: (row: number) => Observation): Observations {
  return {
    length: rows.length,
    at: (i) => unpack(rows[i]),
    filter: (keep) =>
      view(
        rows.filter((row, i) => keep(unpack(row), i)),
        unpack,
      ),
    *[Symbol.iterator]() {
      for (const row of rows) yield unpack(row);
    },
  };
}

export class PackedQuestions {
  length = 0;
  private readonly blocks: ReturnType<typeof newBlock>[] = [];

  add(question: Question, departure: number, line: number): void {
    const i = this.length++ % BLOCK_ROWS;
    if (i === 0) this.blocks.push(newBlock());
    const block = this.blocks[this.blocks.length - 1];
    block.quotedAt[i] = question.quotedAt;
    block.price[i] = question.price ?? Number.NaN;
    block.shopper[i] = question.shopper ?? Number.NaN;
    block.search[i] = question.search ?? Number.NaN;
    block.line[i] = line;
    block.departure[i] = departure;
    block.relation[i] = question.relation.index;
    block.seats[i] = question.seats;
    block.answer[i] = ANSWERS.indexOf(question.answer);
  }

  /** In the order of their lines, though some were added late. */
  observations({ relations }: Market, departures: readonly ObservedDeparture[], blankIsNo: boolean): Observations {
    const unpack = (row: number): Observation => {
      const block = this.blocks[Math.floor(row / BLOCK_ROWS)];
      const i = row % BLOCK_ROWS;
      const price = defined(block.price[i]);
      const answer = ANSWERS[block.answer[i]];
      const outcome = answer !== 'blank' ? answer : blankIsNo ? 'no' : 'pending';
      const { accepted, isExchange, isElsewhere } = answerOf(outcome);
      return {
        departure: departures[block.departure[i]],
        quotedAt: block.quotedAt[i],
        relation: relations[block.relation[i]],
        seats: block.seats[i],
        price,
        accepted: price === undefined ? (accepted ?? false) : accepted,
        isExchange,
        isElsewhere,
        shopper: defined(block.shopper[i]),
        search: defined(block.search[i]),
      };
    };
    const lineOf = (row: number): number => this.blocks[Math.floor(row / BLOCK_ROWS)].line[row % BLOCK_ROWS];
    const rows = new Uint32Array(this.length).map((_, row) => row);
    return view(
      rows.sort((a, b) => lineOf(a) - lineOf(b)),
      unpack,
    );
  }
}
