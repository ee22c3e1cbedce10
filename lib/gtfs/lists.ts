/** Adds to the list under a key. */
export function file<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) file(groups, keyOf(item), item);
  return groups;
}

/** Those with the highest score. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item[] {
  const top = items.reduce((most, item) => Math.max(most, score(item)), Number.NEGATIVE_INFINITY);
  return items.filter((item) => score(item) === top);
}

/** `a, b, c and 4 more`. */
export function someOf(names: readonly string[], most: number): string {
  const rest = names.length - most;
  return names.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest.toLocaleString('en')} more` : '');
}
