import type { Market, Span } from '../route/market.ts';
import type { Occupancy } from '../route/schema.ts';

export const NO_STATE = -1;

/** An automaton that the user wrote, with its states numbered. */
export class Automaton {
  readonly initial: number;
  readonly costs: readonly number[];
  /** For each type, the next state from each state that has room for it. */
  private readonly transitions = new Map<string | undefined, Map<number, number>>();
  private readonly market: Market;

  constructor(market: Market, { initial, states }: Extract<Occupancy, { kind: 'automaton' }>) {
    const numbers = new Map(Object.keys(states).map((name, state) => [name, state]));
    this.market = market;
    this.initial = numbers.get(initial) ?? NO_STATE;
    this.costs = Object.values(states).map(({ cost = 0 }) => cost);
    for (const [state, { next = {} }] of Object.values(states).entries()) {
      for (const [type, target] of Object.entries(next)) {
        const targets = this.transitions.get(type) ?? new Map<number, number>();
        this.transitions.set(type, targets.set(state, numbers.get(target) ?? NO_STATE));
      }
    }
  }

  /** The states that have room for one ticket over this span. */
  sources(span: Span): number[] {
    return [...(this.targets(span)?.keys() ?? [])];
  }

  /** The state after a party's tickets, or NO_STATE. */
  after(state: number, span: Span, seats: number): number {
    const targets = this.targets(span);
    let reached = state;
    for (let i = 0; i < seats && reached !== NO_STATE; i++) reached = targets?.get(reached) ?? NO_STATE;
    return reached;
  }

  private targets(span: Span): Map<number, number> | undefined {
    return this.transitions.get(this.market.relationOver(span)?.type);
  }
}

const compiled = new WeakMap<Market, Automaton>();

/** The route's written automaton, if it has one. */
export function automatonOf(market: Market): Automaton | undefined {
  const { occupancy } = market.route;
  if (occupancy?.kind !== 'automaton') return undefined;
  if (!compiled.has(market)) compiled.set(market, new Automaton(market, occupancy));
  return compiled.get(market);
}
