// What is kept of a route's timetable besides its document, with all that its job still has to do.
import { z } from 'zod';

const count = z.int().min(0);
/** In days since 1970. */
const day = z.int();

export const changesSchema = z.object({ created: count, moved: count, removed: count });

export type Changes = z.infer<typeof changesSchema>;

export const NO_CHANGES: Changes = { created: 0, moved: 0, removed: 0 };

/** Either some runs on all their dates, or all runs on some new dates. */
const stepSchema = z.object({ nonce: z.string(), runs: z.array(z.string()).optional(), first: day, last: day });

export type Step = z.infer<typeof stepSchema>;

const workSchema = z.object({
  /** The job that has taken it on, and which of that job's tries. */
  runner: z.object({ job: z.string(), turn: z.string() }).optional(),
  /** Past this instant the job was lost or cut off. */
  dueAt: z.number(),
  /** How often storage has failed it since its last step. */
  faults: count,
});

export const timetableRecordSchema = z.object({
  /** The route's. */
  id: z.string(),
  version: z.int(),
  deleted: z.boolean().optional(),
  /** The first revision of its route, which tells that from a deleted namesake. */
  routeSince: z.int(),
  /** Counts the documents: the ETag. */
  revision: z.int(),
  document: z.string(),
  /** Tells a writer whose answer was lost that this document is its own. */
  nonce: z.string(),
  /** Stands for what all departures depend on: `daysAhead`, and the route's shape, times and zone. */
  basis: z.number().optional(),
  /** Up to this date, the departures of the runs that are not in `todo` have been made. */
  filled: day,
  /** It has made no departure for a later date. */
  through: day,
  /** The runs whose departures may differ from it, those that it has dropped included. */
  todo: z.array(z.string()),
  /** Recorded before it is begun, so that another try repeats it. */
  step: stepSchema.optional(),
  work: workSchema.optional(),
  error: z.string().optional(),
  /** Since it was last uploaded. */
  changes: changesSchema,
  /** Those that no event has told of yet. */
  untold: changesSchema,
});

export type TimetableRecord = z.infer<typeof timetableRecordSchema>;

export function statusOf({ work, error }: TimetableRecord): 'applying' | 'ready' | 'failed' {
  if (work) return 'applying';
  return error === undefined ? 'ready' : 'failed';
}

/** The routes that have asked for a run, the latest last. A claim means nothing unless that timetable has the run. */
export const claimsSchema = z.object({ id: z.string(), version: z.int(), routes: z.array(z.string()) });

export type Claims = z.infer<typeof claimsSchema>;

/** How many departures each timetable has on sale at its busiest. */
export const sizesSchema = z.object({
  id: z.string(),
  version: z.int(),
  sizes: z.array(z.tuple([z.string(), count])),
});

export type Sizes = z.infer<typeof sizesSchema>;
