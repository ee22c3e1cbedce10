// The inner loop of the recursion, in AssemblyScript. `npm run generate` compiles it to WebAssembly.

/**
 * For each run (from, to, length) of states, adds weight · curve(values[from + i] − values[to + i]) to rates[from + i].
 * The curve is `cells` + 1 lines (intercept, slope) over the position cost · cellsPerCost, aligned to 16 bytes.
 */
export function addGains(
  values: usize,
  rates: usize,
  runs: usize,
  runCount: usize,
  curve: usize,
  cells: f64,
  cellsPerCost: f64,
  weight: f64,
): void {
  const zero = f64x2.splat(0);
  const last = f64x2.splat(cells);
  const scale = f64x2.splat(cellsPerCost);
  const weights = f64x2.splat(weight);
  // Adding 2^48 leaves 16 times the position in a float's low bits. With the curve's own address added and the
  // fraction masked off, those bits are the address of the line, with no conversion to an integer.
  const toAddress = f64x2.splat(281474976710656.0 + f64(curve >> 4));
  const end = runs + 12 * runCount;
  for (let run = runs; run < end; run += 12) {
    let from = values + (load<usize>(run) << 3);
    const toTarget = values + (load<usize>(run, 4) << 3) - from;
    const toRate = rates - values;
    const lastState = from + (load<usize>(run, 8) << 3) - 8;
    for (; from < lastState; from += 16) {
      const cost = f64x2.sub(v128.load(from), v128.load(from + toTarget));
      const position = f64x2.pmin(f64x2.pmax(f64x2.mul(cost, scale), zero), last);
      const addresses = f64x2.add(position, toAddress);
      const left = v128.load(i32x4.extract_lane(addresses, 0) & ~15);
      const right = v128.load(i32x4.extract_lane(addresses, 2) & ~15);
      const slopes = v128.shuffle<f64>(left, right, 1, 3);
      const gains = f64x2.add(v128.shuffle<f64>(left, right, 0, 2), f64x2.mul(slopes, position));
      v128.store(from + toRate, f64x2.add(v128.load(from + toRate), f64x2.mul(gains, weights)));
    }
    if (from === lastState) {
      const cost = f64x2.splat(load<f64>(from) - load<f64>(from + toTarget));
      const position = f64x2.pmin(f64x2.pmax(f64x2.mul(cost, scale), zero), last);
      const line = i32x4.extract_lane(f64x2.add(position, toAddress), 0) & ~15;
      const gain = load<f64>(line) + load<f64>(line, 8) * f64x2.extract_lane(position, 0);
      store<f64>(from + toRate, load<f64>(from + toRate) + gain * weight);
    }
  }
}

/** target = a · left + b · right, over an even number of floats. */
export function combine(target: usize, a: f64, left: usize, b: f64, right: usize, count: usize): void {
  const as = f64x2.splat(a);
  const bs = f64x2.splat(b);
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(target + at, f64x2.add(f64x2.mul(as, v128.load(left + at)), f64x2.mul(bs, v128.load(right + at))));
  }
}
