import { z } from 'zod';

/** What a departure remembers of the timetable that made it. */
export const stampSchema = z.object({
  run: z.string(),
  /** The settings that the timetable last gave it. Where its own differ, the operator has set them. */
  given: z.object({
    route: z.string(),
    departsAt: z.string(),
    minutes: z.array(z.number()).readonly().optional(),
    arrivals: z.array(z.number()).readonly().optional(),
    demandFactor: z.number().optional(),
  }),
});

export type TimetableStamp = z.infer<typeof stampSchema>;
