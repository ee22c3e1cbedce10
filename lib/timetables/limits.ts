export const TIMETABLE_LIMITS = {
  documentBytes: 4 * 2 ** 20,
  daysAhead: 400,
  /** Of one timetable. */
  runs: 2_500,
  /** Of `also`, and of `except`. */
  dates: 1_200,
  retimings: 50,
  /** On sale at once by one timetable: 2,500 runs a day for 120 days fit. */
  departures: 310_000,
  /** The same for all timetables, each at its busiest. */
  allDepartures: 1_000_000,
  /** That are shown with a timetable. The list of conflicts has the rest. */
  conflicts: 1_000,
} as const;
