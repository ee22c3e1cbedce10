// Shapes that several endpoints share.
import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { show } from '../common/input-error.ts';

export const idParams = z.object({ id: idSchema });

/** A whole number in a path or a query, where everything arrives as text. */
export function wholeNumberText(min: number, max: number) {
  const error = ({ input }: { input?: unknown }): string =>
    `is ${show(input)}; it must be a whole number from ${min} to ${max}`;
  const toNumber = (text: unknown): unknown => (typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : text);
  return z.preprocess(toNumber, z.int({ error }).min(min, { error }).max(max, { error }));
}

/** Reads as a PageRequest. Extend it with a list's own parameters. */
export const pageQuery = z.object({
  cursor: z
    .string()
    .max(2_000)
    .transform((cursor) => cursor || undefined)
    .optional()
    .describe('The `next` of the page before.'),
  limit: wholeNumberText(1, 100).default(50).describe('The most items on a page.'),
});

export function pageOf<Item extends z.ZodType>(item: Item) {
  return z.object({
    items: z.array(item),
    next: z.string().optional().describe('Pass it back as `cursor` for more. The last page has none.'),
  });
}
