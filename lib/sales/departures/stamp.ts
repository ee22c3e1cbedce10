import { z } from 'zod';
import type { DepartureSettings } from './departure.ts';

/** The settings that a timetable has a say in. */
export const courseSchema = z.object({
  route: z.string(),
  departsAt: z.string(),
  minutes: z.array(z.number()).readonly().optional(),
  arrivals: z.array(z.number()).readonly().optional(),
  demandFactor: z.number().optional(),
});

export type Course = z.infer<typeof courseSchema>;

/** What a departure remembers of its timetable. */
export const stampSchema = z.object({
  /** What that last gave it. Where its own settings differ, the operator has set them. None if it was made by hand. */
  given: courseSchema.optional(),
  /** When that last made or moved it. */
  at: z.number().optional(),
  /** The step of the job that did, so that a repeat of the step counts it. */
  last: z.tuple([z.string(), z.enum(['created', 'moved', 'removed'])]).optional(),
  /** Stands for what the timetable said when the operator chose to keep the departure as it is. */
  kept: z.number().optional(),
  /** Only once the timetable has removed it: its settings with the operator's edits, in case its run comes back. */
  edited: z.custom<DepartureSettings>((settings) => courseSchema.safeParse(settings).success).optional(),
});

export type TimetableStamp = z.infer<typeof stampSchema>;
