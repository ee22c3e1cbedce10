/** Uniform numbers in [0, 1): the same for the same seed and stream, on every machine. The generator is SFC32. */
export function seededRandom(seed: number, stream = 0): () => number {
  let a = 0x9e3779b9 + stream;
  let b = Math.floor(seed / 2 ** 32) | 0;
  let c = seed | 0;
  let counter = 1;
  const next = (): number => {
    const sum = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + sum) | 0;
    return (sum >>> 0) / 2 ** 32;
  };
  // Neighbouring seeds need some rounds before their streams have nothing in common.
  for (let i = 0; i < 20; i++) next();
  return next;
}

function drawNormal(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** A gamma variate with mean 1 and this coefficient of variation, from 0 to 1, by Marsaglia and Tsang's method. */
export function drawGamma(spread: number, random: () => number): number {
  if (spread < 1e-6) return 1;
  const shape = spread ** -2;
  const d = shape - 1 / 3;
  for (;;) {
    const normal = drawNormal(random);
    const cube = (1 + normal / Math.sqrt(9 * d)) ** 3;
    if (cube > 0 && Math.log(random()) < normal ** 2 / 2 + d * (1 - cube + Math.log(cube))) return (d * cube) / shape;
  }
}
