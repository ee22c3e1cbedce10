import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Line } from '../../text/lines.ts';

const BATCH_CHARACTERS = 2 ** 20;
/** Of the file. A line keeps alive the text that it was cut from, so a few scattered ones are packed too. */
const BATCH_LINES = 10_000;

/** Lines that wait for the end of their file. That may be all of them, so they wait compressed. */
export class Backlog {
  private readonly batches: Buffer[] = [];
  private lines: Line[] = [];
  private characters = 0;

  add(line: Line): void {
    this.lines.push(line);
    this.characters += line.text.length;
    if (this.characters >= BATCH_CHARACTERS || line.number - this.lines[0].number > BATCH_LINES) this.pack();
  }

  *[Symbol.iterator](): Iterator<Line> {
    for (const batch of this.batches) yield* JSON.parse(inflateRawSync(batch).toString()) as Line[];
    yield* this.lines;
  }

  private pack(): void {
    this.batches.push(Buffer.from(deflateRawSync(JSON.stringify(this.lines), { level: 1 })));
    [this.lines, this.characters] = [[], 0];
  }
}
