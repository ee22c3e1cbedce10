// The inner loops of the recursion and of packing rows, in AssemblyScript, which `npm run generate` compiles.
// Rows and curves start at multiples of 16 bytes, and a row is padded to an even number of floats. Memory starts with a
// line of zeros. What a loop keeps constant is loaded, since V8 would else work it out again for every run.

/** 1 + (from − to) · scale, kept from 1 to `last`, whatever bits were read past a run's end. */
function positionsOf(from: v128, to: v128, scales: v128, lasts: v128): v128 {
  const ones = f64x2.splat(1);
  return f64x2.pmin(f64x2.pmax(ones, f64x2.add(f64x2.mul(f64x2.sub(from, to), scales), ones)), lasts);
}

/**
 * For each run (from, to, length) of states, lists the positions on the curve, and the addresses of their lines: a
 * position's exponent and the first bits of its fraction are its line's number. The line of zeros pads a run to fours.
 */
function locate(values: usize, runs: usize, end: usize, term: usize, positions: usize, lines: usize): void {
  const lasts = v128.load_splat<f64>(term);
  const scales = v128.load_splat<f64>(term, 8);
  const origins = v128.load_splat<i32>(term, 24);
  const shift = load<i32>(term, 28);
  for (let run = runs; run < end; run += 12) {
    let from = values + (load<usize>(run) << 3);
    let to = values + (load<usize>(run, 4) << 3);
    const stop = lines + (load<usize>(run, 8) << 2);
    do {
      const two = positionsOf(v128.load(from), v128.load(to), scales, lasts);
      const more = positionsOf(v128.load(from, 16), v128.load(to, 16), scales, lasts);
      const numbers = i32x4.shr_u(v128.shuffle<i32>(two, more, 1, 3, 5, 7), shift);
      v128.store(positions, two);
      v128.store(positions, more, 16);
      v128.store(lines, i32x4.add(i32x4.shl(numbers, 4), origins));
      from += 32;
      to += 32;
      positions += 32;
      lines += 16;
    } while (lines < stop);
    v128.store(stop, i32x4.splat(0));
  }
}

/** Two lines (intercept, slope), each at its position. */
function gainsOf(left: v128, right: v128, positions: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(left, right, 0, 2), f64x2.mul(v128.shuffle<f64>(left, right, 1, 3), positions));
}

/** Adds what `locate` listed to each state's sum. In one loop with that, the processor would wait for each line. */
function addGains(sums: usize, runs: usize, end: usize, term: usize, positions: usize, lines: usize): void {
  const weights = v128.load_splat<f64>(term, 16);
  for (let run = runs; run < end; run += 12) {
    let at = sums + (load<usize>(run) << 3);
    const stop = lines + (load<usize>(run, 8) << 2);
    do {
      const two = gainsOf(v128.load(load<usize>(lines)), v128.load(load<usize>(lines, 4)), v128.load(positions));
      const more = gainsOf(
        v128.load(load<usize>(lines, 8)),
        v128.load(load<usize>(lines, 12)),
        v128.load(positions, 16),
      );
      v128.store(at, f64x2.add(v128.load(at), f64x2.mul(two, weights)));
      v128.store(at, f64x2.add(v128.load(at, 16), f64x2.mul(more, weights)), 16);
      at += 32;
      positions += 32;
      lines += 16;
    } while (lines < stop);
  }
}

/**
 * Works out the rates of one block of states, in a `room` of 56 bytes for each state and 48 more. `terms` has 32
 * bytes for each transition: as floats its last position, scale and weight, and as integers the address that line 0
 * would have and the shift that gives a line's number. `starts` has, by block and transition, where its runs begin,
 * which is where those before end.
 */
export function rateBlock(
  block: usize,
  room: usize,
  blockStates: usize,
  states: usize,
  target: usize,
  values: usize,
  transitions: usize,
  terms: usize,
  starts: usize,
): void {
  const first = block * blockStates;
  const bytes = ((min(blockStates, states - first) + 1) & ~1) << 3;
  const lines = room + bytes + 32;
  const positions = lines + 2 * bytes + 16;
  for (let at = room; at < lines; at += 16) v128.store(at, f64x2.splat(0));
  let start = starts + 4 * block * transitions;
  for (let term = terms; term < terms + 32 * transitions; term += 32, start += 4) {
    locate(values, load<usize>(start), load<usize>(start, 4), term, positions, lines);
    addGains(room - (first << 3), load<usize>(start), load<usize>(start, 4), term, positions, lines);
  }
  for (let at: usize = 0; at < bytes; at += 16) v128.store(target + (first << 3) + at, v128.load(room + at));
}

/** target = base + a · x + b · y + c · z + d · w. Returns the largest magnitude in it. */
export function combine(
  count: usize,
  target: usize,
  base: usize,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
  c: f64,
  z: usize,
  d: f64,
  w: usize,
): f64 {
  const as = f64x2.splat(a);
  const bs = f64x2.splat(b);
  const cs = f64x2.splat(c);
  const ds = f64x2.splat(d);
  let largest = f64x2.splat(0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const some = f64x2.add(f64x2.mul(as, v128.load(x + at)), f64x2.mul(bs, v128.load(y + at)));
    const more = f64x2.add(f64x2.mul(cs, v128.load(z + at)), f64x2.mul(ds, v128.load(w + at)));
    const sum = f64x2.add(v128.load(base + at), f64x2.add(some, more));
    v128.store(target + at, sum);
    largest = f64x2.pmax(largest, f64x2.abs(sum));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** Overwrites the first half of a row with its values times `scale`, rounded to 32-bit integers. */
export function round(count: usize, row: usize, scale: f64): void {
  const scales = f64x2.splat(scale);
  // Adding 1.5 · 2^52 rounds a float, and leaves the integer in its low bits.
  const shifter = f64x2.splat(6755399441055744.0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const rounded = f64x2.add(f64x2.mul(v128.load(row + at), scales), shifter);
    v128.store64_lane(row + (at >> 1), v128.shuffle<i32>(rounded, rounded, 0, 2, 0, 2), 0);
  }
}

/** In each block of 32-bit integers from `start` to `end`, subtracts from each the one `stride` further on in it. */
export function difference(start: usize, end: usize, block: usize, stride: usize): void {
  const ahead = stride << 2;
  for (let first = start << 2; first < end << 2; first += block << 2) {
    const stop = first + (block << 2) - ahead;
    let at = first;
    for (; at + 16 <= stop; at += 16) v128.store(at, i32x4.sub(v128.load(at), v128.load(at + ahead)));
    for (; at < stop; at += 4) store<i32>(at, load<i32>(at) - load<i32>(at + ahead));
  }
}

/** Writes the first `count` 32-bit integers of memory to `target` as zigzag varints, and returns where it stopped. */
export function writeVarints(count: usize, target: usize): usize {
  for (let at: usize = 0; at < count << 2; ) {
    const four = v128.load(at);
    const zigzags = v128.xor(i32x4.shl(four, 1), i32x4.shr_s(four, 31));
    if (at + 16 <= count << 2 && !v128.any_true(i32x4.shr_u(zigzags, 7))) {
      const halves = i16x8.narrow_i32x4_s(zigzags, zigzags);
      v128.store32_lane(target, i8x16.narrow_i16x8_s(halves, halves), 0);
      at += 16;
      target += 4;
      continue;
    }
    let zigzag = u32(i32x4.extract_lane(zigzags, 0));
    for (; zigzag > 0x7f; zigzag >>= 7) store<u8>(target++, zigzag | 0x80);
    store<u8>(target++, zigzag);
    at += 4;
  }
  return target;
}
