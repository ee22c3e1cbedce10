import type { PriceSearch } from './best-price.ts';
import type { Precision } from './precision.ts';

export interface GainTerm {
  readonly relation: number;
  readonly share: number;
  /** At an opportunity cost c, a seat costs extraCost + leverage · c, and 1 / leverage of its gain counts. */
  readonly extraCost: number;
  readonly leverage: number;
}

interface Clients {
  readonly willingness: number;
  readonly searches: readonly PriceSearch[];
}

/** Below 0 the cells grow by a factor of e over this many. */
const CELLS_PER_FOLD = 2048;

/** The cost, at a willingness of 1, from which a term gains nothing. */
const endOf = ({ relation, extraCost, leverage }: GainTerm, { searches, willingness }: Clients): number =>
  ((searches[relation].highestPrice ?? 0) - extraCost) / (leverage * willingness);

/**
 * Σ D(r) · gain_r(c) over the relations of one transition: a convex curve of the opportunity cost c of one seat,
 * tabulated once so that the recursion needs no search. A party of n gains n · curve(c / n), and clients of willingness
 * w gain w · curve(c / w). That leaves little to tell one sample of willingness from the next, so they blend well.
 *
 * The cells are spaced as floats are: 2^cellBits of `cellWidth`, then as many of twice that, and so on. So the kernel
 * finds a cell in the bits of 1 + c / span.
 */
export class GainCurve {
  /** Of the first 2^cellBits cells together. */
  readonly span: number;
  readonly end: number;
  /** The costs between the cells. */
  private readonly nodes: number[] = [0];
  private readonly terms: readonly GainTerm[];
  private readonly samples: readonly Clients[];
  private readonly cellWidth: number;
  private readonly negativeNodes: Map<number, { cost: number; gain: number }>[] = [];

  constructor(terms: readonly GainTerm[], samples: readonly Clients[], { cellWidth, cellBits }: Precision) {
    this.terms = terms;
    this.samples = samples;
    // The last cell ends just where the gain does: the cost of a scarce seat creeps up to that point, never past it.
    let end = 0;
    for (const sample of samples) for (const term of terms) end = Math.max(end, endOf(term, sample));
    this.end = end || cellWidth;
    this.cellWidth = this.end / Math.ceil(this.end / cellWidth);
    this.span = this.cellWidth * 2 ** cellBits;
    for (let cell = 0, width = 0; width * this.cellWidth < this.end * (1 - 1e-9); cell++) {
      width += 1 << (cell >> cellBits);
      this.nodes.push(Math.min(this.end, width * this.cellWidth));
    }
  }

  /** How many floats `tabulate` writes. */
  get length(): number {
    return 2 * this.nodes.length;
  }

  /** Writes (intercept, slope) over 1 + c / span for each cell, and leaves zeros for all beyond the last. */
  tabulate(sample: number, lines: Float64Array): void {
    const { nodes, span } = this;
    const clients = this.samples[sample];
    const { willingness } = clients;
    for (const term of this.terms) {
      const search = clients.searches[term.relation];
      const weight = term.share / (term.leverage * willingness);
      search.addGains(lines, nodes, term.extraCost, term.leverage * willingness, weight);
    }
    for (let cell = nodes.length - 2, right = 0; cell >= 0; cell--) {
      const left = lines[cell];
      const slope = ((right - left) * span) / (nodes[cell + 1] - nodes[cell]);
      lines[2 * cell] = left - slope * (1 + nodes[cell] / span);
      lines[2 * cell + 1] = slope;
      right = left;
    }
    lines.fill(0, this.length - 2, this.length);
  }

  /** What a cost below 0 gains over a cost of 0. Such costs have no bound, so their cells are made on demand. */
  extraBelowZero(sample: number, cost: number): number {
    const cell = Math.floor(CELLS_PER_FOLD * Math.log1p(-cost / (CELLS_PER_FOLD * this.cellWidth)));
    const near = this.negativeNode(sample, cell);
    const far = this.negativeNode(sample, cell + 1);
    const gain = near.gain + ((far.gain - near.gain) * (cost - near.cost)) / (far.cost - near.cost);
    return gain - this.negativeNode(sample, 0).gain;
  }

  private negativeNode(sample: number, index: number): { cost: number; gain: number } {
    this.negativeNodes[sample] ??= new Map();
    let node = this.negativeNodes[sample].get(index);
    if (!node) {
      const { searches, willingness } = this.samples[sample];
      node = { cost: -CELLS_PER_FOLD * this.cellWidth * Math.expm1(index / CELLS_PER_FOLD), gain: 0 };
      for (const { relation, share, extraCost, leverage } of this.terms) {
        const scale = leverage * willingness;
        node.gain += (share / scale) * searches[relation].gain(extraCost + scale * node.cost);
      }
      this.negativeNodes[sample].set(index, node);
    }
    return node;
  }
}
