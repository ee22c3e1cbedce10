// The inner loops of the recursion and of packing rows, in AssemblyScript. `npm run generate` compiles them to WebAssembly.
// Rows and curves start at multiples of 16 bytes, and a row is padded to an even number of floats.

/** positions[from + i] = 1 + (values[from + i] − values[to + i]) · scale, kept from 1 to `last`. */
function locate(values: usize, positions: usize, runs: usize, end: usize, last: f64, scale: f64): void {
  const ones = f64x2.splat(1);
  const lasts = f64x2.splat(last);
  const scales = f64x2.splat(scale);
  const toPosition = positions - values;
  for (let run = runs; run < end; run += 12) {
    let from = values + (load<usize>(run) << 3);
    const toTarget = values + (load<usize>(run, 4) << 3) - from;
    const lastState = from + (load<usize>(run, 8) << 3) - 8;
    for (; from < lastState; from += 16) {
      const cost = f64x2.sub(v128.load(from), v128.load(from + toTarget));
      v128.store(from + toPosition, f64x2.pmin(f64x2.pmax(f64x2.add(f64x2.mul(cost, scales), ones), ones), lasts));
    }
    if (from === lastState) {
      const cost = f64x2.splat(load<f64>(from) - load<f64>(from + toTarget));
      const position = f64x2.pmin(f64x2.pmax(f64x2.add(f64x2.mul(cost, scales), ones), ones), lasts);
      v128.store64_lane(from + toPosition, position, 0);
    }
  }
}

/**
 * For each run (from, to, length) of states, adds weight · curve(values[from + i] − values[to + i]) to rates[from + i].
 * The curve is lines (intercept, slope) over positions. A position's exponent and the first `cellBits` of its fraction
 * are the number of its line. All positions are found first: in one loop, the processor would wait for each.
 */
function addGains(
  values: usize,
  positions: usize,
  rates: usize,
  runs: usize,
  end: usize,
  curve: usize,
  cellBits: i32,
  last: f64,
  scale: f64,
  weight: f64,
): void {
  locate(values, positions, runs, end, last, scale);
  const weights = f64x2.splat(weight);
  const shift = 16 - cellBits;
  const firstLine = i32(curve) - (0x3ff00000 >> shift);
  const toRate = rates - positions;
  for (let run = runs; run < end; run += 12) {
    let at = positions + (load<usize>(run) << 3);
    const lastState = at + (load<usize>(run, 8) << 3) - 8;
    for (; at < lastState; at += 16) {
      const left = v128.load(((load<i32>(at, 4) >>> shift) & ~15) + firstLine);
      const right = v128.load(((load<i32>(at, 12) >>> shift) & ~15) + firstLine);
      const slopes = v128.shuffle<f64>(left, right, 1, 3);
      const gains = f64x2.add(v128.shuffle<f64>(left, right, 0, 2), f64x2.mul(slopes, v128.load(at)));
      v128.store(at + toRate, f64x2.add(v128.load(at + toRate), f64x2.mul(gains, weights)));
    }
    if (at === lastState) {
      const line = ((load<i32>(at, 4) >>> shift) & ~15) + firstLine;
      const gain = load<f64>(line) + load<f64>(line, 8) * load<f64>(at);
      store<f64>(at + toRate, load<f64>(at + toRate) + gain * weight);
    }
  }
}

/**
 * Works out the rates of one block of states. `terms` has four floats for each transition: its curve, last position,
 * scale and weight. `starts` has, by block and transition, where its runs begin, which is where those before end.
 */
export function rateBlock(
  block: usize,
  blockStates: usize,
  states: usize,
  values: usize,
  positions: usize,
  rates: usize,
  transitions: usize,
  terms: usize,
  starts: usize,
  cellBits: i32,
): void {
  const end = rates + (min(states, (block + 1) * blockStates) << 3);
  for (let at = rates + ((block * blockStates) << 3); at < end; at += 16) v128.store(at, f64x2.splat(0));
  let start = starts + 4 * block * transitions;
  for (let term = terms; term < terms + 32 * transitions; term += 32, start += 4) {
    const curve = usize(load<f64>(term));
    const last = load<f64>(term, 8);
    const scale = load<f64>(term, 16);
    const weight = load<f64>(term, 24);
    addGains(values, positions, rates, load<usize>(start), load<usize>(start, 4), curve, cellBits, last, scale, weight);
  }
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
