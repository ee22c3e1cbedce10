/** Tells the solver function where to look. The work itself is on a record, so a repeated or late job finds none. */
export interface Job {
  readonly kind: string;
  readonly id: string;
}

export interface JobQueue {
  /** Has the job run at least once, in any order with the others. */
  send(job: Job): Promise<void>;
}

export interface Attempt {
  /** The same on every try of a job, which lets a try take over from one that died. */
  readonly id: string;
  readonly remainingMs: number;
}
