// The bytes of a solved route. Integers are little-endian.
//
//    0  "FLNT"
//    4  the format's version, 32 bits
//    8  SHA-256 of all that follows
//   40  the header's length, 32 bits
//   44  raw deflate of the header as JSON; then each level's rows, packed apart from the others' (see row-codec.ts)
import { createHash } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { InputError } from '../common/input-error.ts';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import { Layout } from './layout.ts';
import type { Level, Size, Tables } from './level.ts';
import { MOST_INFLATED_BYTES, unpackRows } from './row-codec.ts';
import type { SolvedLevel } from './solve-level.ts';
import { Table } from './table.ts';
import { sizeOfFormat1, splitFormat1 } from './table-format-1.ts';

export const TABLE_FORMAT_VERSION = 2;

export type PackedLevel = Omit<SolvedLevel, 'written'> & { readonly packed: Uint8Array };

const MAGIC = 'FLNT';
const BODY_AT = 40;

const numbers = z.array(z.number());
const rising = numbers.refine((list) => list[0] === 0 && list.every((x, i) => i === 0 || x > list[i - 1]));

/** What each format has of its own in a level is the argument. */
const headerWith = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.object({
    route: z.unknown(),
    /** The legs in a window, if the occupancy is windows. It is stored because `auto` may choose otherwise one day. */
    width: z.int().min(1).optional(),
    levels: z
      .array(
        z.object({
          factor: z.number(),
          dispatch: z.array(z.object({ capacity: z.int(), clients: rising, costs: numbers })),
          knots: rising.min(4),
          quanta: z.array(z.number().positive()),
          ...shape,
        }),
      )
      .min(1),
  });

const header1 = headerWith({ sharedGain: z.number() });
const header2 = headerWith({
  seats: z.int().min(1),
  states: z.int(),
  upTo: z.number(),
  bends: z.array(z.int()),
  shared: numbers,
  bytes: z.int().min(0),
});

const checksum = (body: Uint8Array): Buffer => createHash('sha256').update(body).digest();

const damaged = (cause: unknown): InputError =>
  new InputError("the table is damaged: its contents don't fit its header; solve its route again", { cause });

/** Each size's levels must come by rising factor. */
export function encodeTables(own: Layout, levels: readonly PackedLevel[]): Uint8Array {
  const { market, occupancy } = own;
  const header = deflateRawSync(
    JSON.stringify({
      route: market.route,
      width: occupancy.kind === 'windows' ? occupancy.width : undefined,
      levels: levels.map(({ packed, ...level }) => ({ ...level, bytes: packed.length })),
    }),
  );
  const bytes = Buffer.concat([Buffer.alloc(BODY_AT + 4), header, ...levels.map(({ packed }) => packed)]);
  bytes.write(MAGIC);
  bytes.writeUInt32LE(TABLE_FORMAT_VERSION, 4);
  bytes.writeUInt32LE(header.length, BODY_AT);
  checksum(bytes.subarray(BODY_AT)).copy(bytes, 8);
  return new Uint8Array(bytes);
}

function layoutOf(market: Market, width: number | undefined, seats: number): Layout {
  const { occupancy } = market.route;
  const exact =
    occupancy?.kind === 'segments' || occupancy?.kind === 'automaton' ? occupancy : { kind: 'legs' as const };
  return new Layout(market, width ? { kind: 'windows', width } : exact, seats);
}

function readFormat1(body: Buffer): Tables {
  const { header, rows } = splitFormat1(body);
  const { route, width, levels } = header1.parse(JSON.parse(header));
  const market = new Market(parseRoute(route));
  return { market, sizes: [sizeOfFormat1(layoutOf(market, width, market.seats), levels, rows)] };
}

function readFormat2(body: Buffer, known?: Market): Tables {
  let at = 4 + body.readUInt32LE(0);
  const text = inflateRawSync(body.subarray(4, at), { maxOutputLength: MOST_INFLATED_BYTES }).toString();
  const header = header2.parse(JSON.parse(text));
  const market = known ?? new Market(parseRoute(header.route));
  const sizes = new Map<number, Size & { levels: Level[] }>();
  for (const { seats, states, bytes, ...level } of header.levels) {
    const size = sizes.get(seats) ?? { layout: layoutOf(market, header.width, seats), levels: [] };
    if (states !== size.layout.states) throw new RangeError('the rows are not as long as the route has states');
    const packed = body.subarray(at, at + bytes);
    at += bytes;
    let table: Table | undefined;
    sizes.set(seats, size);
    size.levels.push({
      ...level,
      get table() {
        try {
          table ??= new Table(unpackRows(packed, level, size.layout), level.bends);
          return table;
        } catch (cause) {
          throw damaged(cause);
        }
      },
    });
  }
  if (at !== body.length || !sizes.has(market.seats)) throw new RangeError("the levels don't add up");
  return { market, sizes: [...sizes.values()].sort((a, b) => a.layout.seats - b.layout.seats) };
}

export function isTable(head: Uint8Array): boolean {
  return String.fromCharCode(...head.subarray(0, MAGIC.length)) === MAGIC;
}

/** `market` is that of the route in the bytes, if the caller has it. */
export function decodeTables(input: Uint8Array, market?: Market): Tables & { version: number } {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  if (!isTable(bytes)) throw new InputError('this is not a Fareline table');
  if (bytes.length < BODY_AT) throw new InputError('the table is cut short; solve its route again');
  const version = bytes.readUInt32LE(4);
  if (version < 1 || version > TABLE_FORMAT_VERSION) {
    const known = `this Fareline reads up to version ${TABLE_FORMAT_VERSION}`;
    throw new InputError(`the table has format version ${version}, and ${known}; upgrade, or solve its route again`);
  }
  const body = bytes.subarray(BODY_AT);
  if (!checksum(body).equals(bytes.subarray(8, BODY_AT))) {
    throw new InputError("the table is damaged: its checksum doesn't match; solve its route again");
  }
  try {
    const tables = version === 1 ? readFormat1(body) : readFormat2(body, market);
    const levels = tables.sizes.flatMap((size) => size.levels);
    if (levels.some(({ knots, quanta }) => knots.length !== quanta.length))
      throw new RangeError('a quantum is missing');
    return { ...tables, version };
  } catch (cause) {
    throw damaged(cause);
  }
}
