import type { Relation, Route } from './schema.ts';

/** The hours before departure at which some relation's period begins, rising. */
export function periodEdges({ relations }: Route): number[] {
  const hours = relations.flatMap(({ periods = [] }) => periods.map((period) => period.hoursBefore));
  return [...new Set(hours)].sort((a, b) => a - b);
}

/** The relation with the popularity and acceptance of that time: of the shortest period that has begun, else its own. */
export function relationIn<Listed extends Relation>(relation: Listed, hoursBefore: number): Listed {
  const [period] = (relation.periods ?? [])
    .filter((period) => hoursBefore <= period.hoursBefore)
    .sort((a, b) => a.hoursBefore - b.hoursBefore);
  if (!period) return relation;
  const { popularity = relation.popularity, acceptance = relation.acceptance } = period;
  return { ...relation, popularity, acceptance };
}
