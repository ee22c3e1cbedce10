import type { NewEvent } from './event.ts';

export interface Versioned {
  readonly id: string;
  /** Counts the writes, each of which is on condition of it. */
  readonly version: number;
  /** The record outlives what it stood for, to hold the event of its deletion and to keep its count. */
  readonly deleted?: boolean;
}

/** Small documents of one kind, each replaced whole. */
export interface RecordStore<Content extends Versioned> {
  /** Never stale. It gives deleted ones too. */
  read(id: string): Promise<Content | undefined>;
  readAll(ids: readonly string[]): Promise<(Content | undefined)[]>;
  /** False if the stored version is not the one before this. A write that was repeated on its way may say so too. */
  write(record: Content, event?: NewEvent): Promise<boolean>;
  /** In order. One that was just made or deleted may be listed a moment late. */
  ids(limit: number, after?: string): Promise<string[]>;
}
