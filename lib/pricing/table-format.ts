// The bytes of a solved route. Integers are little-endian.
//
//    0  "FLNT"
//    4  the format's version, 32 bits
//    8  SHA-256 of all that follows
//   40  raw deflate of: the header's length in 32 bits, the header as JSON, then each level's rows (see row-codec.ts)
import { createHash } from 'node:crypto';
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { InputError } from '../common/input-error.ts';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import { Layout } from './layout.ts';
import type { Level } from './level.ts';
import { decodeRow, encodeRow } from './row-codec.ts';
import { type Row, Table } from './table.ts';

export const TABLE_FORMAT_VERSION = 1;

const MAGIC = 'FLNT';
const BODY_AT = 40;
const MOST_INFLATED_BYTES = 2 ** 30;

export interface Tables {
  readonly market: Market;
  readonly layout: Layout;
  readonly levels: readonly Level[];
}

const rising = z.array(z.number()).refine((list) => list[0] === 0 && list.every((x, i) => i === 0 || x > list[i - 1]));

const headerSchema = z.object({
  route: z.unknown(),
  /** The legs in a window, if the occupancy is windows. It is stored because `auto` may choose otherwise one day. */
  width: z.int().min(1).optional(),
  levels: z
    .array(
      z.object({
        factor: z.number(),
        sharedGain: z.number(),
        dispatch: z.array(z.object({ capacity: z.int(), clients: rising, costs: z.array(z.number()) })),
        knots: rising.min(4),
        quanta: z.array(z.number().positive()),
      }),
    )
    .min(1),
});

const checksum = (body: Uint8Array): Buffer => createHash('sha256').update(body).digest();

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

export function encodeTables({ market, layout: { occupancy }, levels }: Tables): Uint8Array {
  const header = Buffer.from(
    JSON.stringify({
      route: market.route,
      width: occupancy.kind === 'windows' ? occupancy.width : undefined,
      levels: levels.map(({ table: { rows }, ...level }) => ({
        ...level,
        knots: rows.map((row) => row.clients),
        quanta: rows.map((row) => row.quantum),
      })),
    }),
  );
  const rows = levels.flatMap(({ table }) =>
    table.rows.map((row, i) => encodeRow(row.values, table.rows[i - 1]?.values, market.seats)),
  );
  // Searching noise for repeats is slow and finds none; runs of zeros, where seats are plenty, are worth finding.
  const body = deflateRawSync(Buffer.concat([uint32(header.length), header, ...rows]), { strategy: constants.Z_RLE });
  return new Uint8Array(Buffer.concat([Buffer.from(MAGIC), uint32(TABLE_FORMAT_VERSION), checksum(body), body]));
}

function readBody(content: Buffer): Tables {
  let at = 4 + content.readUInt32LE(0);
  const header = headerSchema.parse(JSON.parse(content.toString('utf8', 4, at)));
  const market = new Market(parseRoute(header.route));
  const { occupancy } = market.route;
  const exact =
    occupancy?.kind === 'segments' || occupancy?.kind === 'automaton' ? occupancy : { kind: 'legs' as const };
  const layout = new Layout(market, header.width ? { kind: 'windows', width: header.width } : exact);
  const levels = header.levels.map(({ knots, quanta, ...level }) => {
    const rows: Row[] = [];
    for (const [i, clients] of knots.entries()) {
      if (at + layout.states > content.length || !quanta[i]) throw new RangeError('a row is missing');
      const values = new Int32Array(layout.states);
      at = decodeRow(content, at, values, rows.at(-1)?.values, market.seats);
      rows.push({ clients, quantum: quanta[i], values });
    }
    return { ...level, table: new Table(rows) };
  });
  if (at !== content.length) throw new RangeError("the rows don't end where the bytes do");
  return { market, layout, levels };
}

export function isTable(head: Uint8Array): boolean {
  return String.fromCharCode(...head.subarray(0, MAGIC.length)) === MAGIC;
}

export function decodeTables(input: Uint8Array): Tables {
  if (!ArrayBuffer.isView(input)) throw new InputError('a table must be given as bytes, in a Uint8Array');
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  if (!isTable(bytes)) throw new InputError('this is not a Fareline table');
  if (bytes.length < BODY_AT) throw new InputError('the table is cut short; solve its route again');
  const version = bytes.readUInt32LE(4);
  if (version !== TABLE_FORMAT_VERSION) {
    const known = `this Fareline reads version ${TABLE_FORMAT_VERSION}`;
    throw new InputError(`the table has format version ${version}, and ${known}; upgrade, or solve its route again`);
  }
  const body = bytes.subarray(BODY_AT);
  if (!checksum(body).equals(bytes.subarray(8, BODY_AT))) {
    throw new InputError("the table is damaged: its checksum doesn't match; solve its route again");
  }
  try {
    return readBody(inflateRawSync(body, { maxOutputLength: MOST_INFLATED_BYTES }));
  } catch (cause) {
    throw new InputError("the table is damaged: its contents don't fit its header; solve its route again", { cause });
  }
}
