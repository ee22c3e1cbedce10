import { z } from 'zod';
import { show } from './input-error.ts';

/** The id of a route or a departure. */
export const idSchema = z.string().regex(/^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/, {
  error: ({ input }) => `is ${show(input)}; it must be 1 to 64 of A-Z a-z 0-9 . _ -, starting with a letter or digit`,
});
