/** In the order in which they are shown. */
const NAMES = ['dynamic', 'usual', 'fixed', 'buckets', 'bidPrices', 'myopic'] as const;

export type StrategyName = (typeof NAMES)[number];
type Baseline = Exclude<StrategyName, 'dynamic'>;

/** `usual` is there only if the route has usual fares. */
export type ByBaseline<Value> = Record<Exclude<Baseline, 'usual'>, Value> & { readonly usual?: Value };
export type ByStrategy<Value> = ByBaseline<Value> & { readonly dynamic: Value };

export function listed<Value>(values: ByStrategy<Value>): [StrategyName, Value][];
export function listed<Value>(values: ByBaseline<Value>): [Baseline, Value][];
export function listed<Value>(values: Partial<ByStrategy<Value>>): [StrategyName, Value][] {
  return NAMES.flatMap((name) => (values[name] === undefined ? [] : [[name, values[name]]]));
}

export function mapped<From, To>(values: ByStrategy<From>, map: (value: From) => To): ByStrategy<To>;
export function mapped<From, To>(values: ByBaseline<From>, map: (value: From) => To): ByBaseline<To>;
export function mapped<From, To>(values: ByBaseline<From>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(listed(values).map(([name, value]) => [name, map(value)]));
}
