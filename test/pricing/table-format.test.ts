import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError, loadPricer, solve } from '../../lib/index.ts';
import { Layout } from '../../lib/pricing/layout.ts';
import { unpackRows } from '../../lib/pricing/row-codec.ts';
import { packRows, RowWriter } from '../../lib/pricing/row-packer.ts';
import { Market } from '../../lib/route/market.ts';
import { exampleRoute } from './routes.ts';

const route = exampleRoute('shuttle', { occupancy: { kind: 'windows', width: 2 } });
const pricer = await solve(route);
const bytes = pricer.toBytes();
const request = { from: 'A', to: 'C', hoursBefore: 30, seats: 2, demandFactor: 1.5 };
const seeded = { seed: 1, numRuns: 200 };

test('a loaded table gives the very same offers and bytes, also from the middle of a buffer', async () => {
  const again = await loadPricer(Buffer.concat([Buffer.alloc(3), bytes]).subarray(3));
  expect(again.offer(request)).toEqual(pricer.offer(request));
  expect(again.summary).toEqual(pricer.summary);
  expect(Buffer.from(again.toBytes()).equals(bytes)).toBe(true);
});

test('the same route always gives the same bytes', async () => {
  expect(Buffer.from((await solve(route)).toBytes()).equals(bytes)).toBe(true);
});

test.each(['legs', 'windows'])('a stored %s table of format 1 still opens', async (kind) => {
  const old = await loadPricer(readFileSync(new URL(`stored/shuttle-${kind}-v1.table`, import.meta.url)));
  expect(old.summary.occupancy.kind).toBe(kind);
  expect(Math.abs(old.expectedProfit({ clients: 10 }) / 38.47 - 1)).toBeLessThan(kind === 'legs' ? 0.001 : 0.03);
});

function writeRows(values, layout) {
  const writer = new RowWriter(layout);
  for (const row of values) writer.add(row);
  return writer.written();
}

async function expectToSurvivePacking(layout, values) {
  const rows = values.map((values, clients) => ({ clients, quantum: 1, values }));
  const header = { knots: [...rows.keys()], quanta: rows.map(() => 1) };
  expect(unpackRows(await packRows(writeRows(values, layout)), header, layout)).toEqual(rows);
}

test.each([{ kind: 'legs' }, { kind: 'windows', width: 2 }])('any rows survive their packing ($kind)', (occupancy) => {
  const layout = new Layout(new Market(route), occupancy, 2);
  const row = fc.int32Array({ minLength: layout.states, maxLength: layout.states });
  return fc.assert(
    fc.asyncProperty(fc.tuple(row, row), (rows) => expectToSurvivePacking(layout, rows)),
    seeded,
  );
});

test('rows that are deflated in several pieces read as one stream', async () => {
  const layout = new Layout(new Market(route), { kind: 'windows', width: 1 }, 5_000);
  const noise = (row) => Int32Array.from({ length: layout.states }, (_, i) => Math.imul((i + row) ** 2, 0x7feb352d));
  const values = Array.from({ length: 24 }, (_, row) => noise(1_000 * row * row));
  expect(writeRows(values, layout).length).toBeGreaterThan(2 ** 20);
  await expectToSurvivePacking(layout, values);
});

test('a table with any byte changed, or cut short, is refused', async () => {
  const place = fc.oneof(fc.nat(60), fc.nat(bytes.length - 1));
  await fc.assert(
    fc.asyncProperty(place, fc.integer({ min: 1, max: 255 }), async (at, bits) => {
      await expect(loadPricer(bytes.with(at, bytes[at] ^ bits))).rejects.toThrow(InputError);
      await expect(loadPricer(bytes.subarray(0, at))).rejects.toThrow(InputError);
    }),
    seeded,
  );
});

test("contents that don't fit their header are refused even under a valid checksum", async () => {
  const rowsAt = 44 + Buffer.from(bytes).readUInt32LE(40);
  const [header, rows] = [inflateRawSync(bytes.subarray(44, rowsAt)).toString(), Buffer.from(bytes.subarray(rowsAt))];
  const sealed = (text: string, packed: Buffer) => {
    const head = deflateRawSync(text);
    const body = Buffer.concat([new Uint8Array(Uint32Array.of(head.length).buffer), head, packed]);
    return Buffer.concat([bytes.subarray(0, 8), createHash('sha256').update(body).digest(), body]);
  };
  const ask = async (table: Buffer) => (await loadPricer(table)).offer(request);
  expect(await ask(sealed(header, rows))).toEqual(pricer.offer(request));
  for (const changed of [
    sealed(header, rows.subarray(0, -1)),
    sealed(header, Buffer.concat([rows, Buffer.of(0)])),
    sealed(header, Buffer.alloc(rows.length)),
    sealed(header.replaceAll('"seats":8', '"seats":9'), rows),
    sealed(header.replaceAll('"knots":[0', '"knots":[7'), rows),
  ]) {
    await expect(ask(changed)).rejects.toThrow("its contents don't fit its header");
  }
});

test('a newer format, or something else altogether, is told apart from damage', async () => {
  await expect(loadPricer(bytes.with(4, 3))).rejects.toThrow('format version 3');
  await expect(loadPricer(Buffer.from(JSON.stringify(route)))).rejects.toThrow('not a Fareline table');
  await expect(loadPricer('shuttle.table')).rejects.toThrow('must be given as bytes');
});
