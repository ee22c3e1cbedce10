// A relation has a popularity and a profile of its own, and each of its periods may replace either. Each of these
// values is a slot, which is estimated from the clients who asked while it was in force.
import type { Market, MarketRelation } from '../../route/market.ts';
import { relationIn } from '../../route/periods.ts';
import type { Relation } from '../../route/schema.ts';

type Field = 'popularity' | 'acceptance';

/** The booking period is cut wherever a period begins. Stretch 0 is the last before departure. */
export function stretchAt({ periodEdges }: Market, hoursBefore: number): number {
  const stretch = periodEdges.findIndex((edge) => hoursBefore <= edge);
  return stretch < 0 ? periodEdges.length : stretch;
}

/** Each relation's own value, and then those of its periods. */
export function slotValues<F extends Field>(relations: readonly Relation[], field: F): Relation[F][] {
  return relations
    .flatMap((relation) => [relation, ...(relation.periods ?? [])])
    .map((holder) => holder[field] as Relation[F] | undefined)
    .filter((value) => value !== undefined);
}

/** The relations with these values, in the order of `slotValues`, in place of theirs. */
export function withSlotValues<F extends Field>(
  relations: readonly Relation[],
  field: F,
  values: readonly Relation[F][],
): Relation[] {
  let slot = 0;
  const filled = <Holder extends Partial<Pick<Relation, Field>>>(holder: Holder): Holder =>
    holder[field] === undefined ? holder : { ...holder, [field]: values[slot++] };
  return relations.map((relation) => ({
    ...filled(relation),
    ...(relation.periods && { periods: relation.periods.map(filled) }),
  }));
}

export class Slots<F extends Field> {
  readonly values: readonly Relation[F][];
  /** For each stretch, each relation's slot. */
  readonly byStretch: readonly (readonly number[])[];

  constructor(
    private readonly market: Market,
    field: F,
  ) {
    const { relations } = market.route;
    this.values = slotValues(relations, field);
    // Slots' numbers stand in for their values, so that the route's own rule picks among them.
    const numbered = withSlotValues(relations, field, this.values.map((_, slot) => slot) as Relation[F][]);
    this.byStretch = [...market.periodEdges, Number.POSITIVE_INFINITY].map((hours) =>
      numbered.map((relation) => relationIn(relation, hours)[field] as number),
    );
  }

  at({ index }: MarketRelation, hoursBefore: number): number {
    return this.byStretch[stretchAt(this.market, hoursBefore)][index];
  }
}
