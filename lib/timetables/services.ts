import type { Documents } from '../catalogue/documents.ts';
import type { ObjectStore } from '../catalogue/stores.ts';
import type { CachedRecords } from '../common/cached-records.ts';
import type { Contention } from '../common/contention.ts';
import type { Page, PageRequest } from '../common/page.ts';
import type { RecordStore } from '../common/record-store.ts';
import type { Course } from '../sales/departures/stamp.ts';
import type { Services } from '../sales/services.ts';
import type { Claims, Sizes, TimetableRecord } from './record.ts';
import type { DayRange } from './runs.ts';
import type { Timetable } from './timetable.ts';

/** A job's note that it had to leave a departure as it was. It counts only while the departure still disagrees. */
export interface Dispute {
  readonly departure: string;
  /** Whose timetable it is. */
  readonly route: string;
  readonly timeZone: string;
  readonly said?: Course;
  /** Why one that was never booked could not follow. */
  readonly obstacle?: string;
}

/** All of it is strongly consistent. */
export interface DisputeStore {
  of(departures: readonly string[]): Promise<Map<string, Dispute>>;
  /** By service date. A page may be short and still have a next. */
  list(query: DayRange & PageRequest & { readonly route?: string }): Promise<Page<Dispute>>;
  put(disputes: readonly Dispute[]): Promise<void>;
  delete(disputes: readonly Dispute[]): Promise<void>;
}

export interface TimetableStores {
  /** Always loaded afresh, as are the sizes. */
  readonly records: CachedRecords<TimetableRecord>;
  /** Of the routes that have a timetable. */
  ids(): Promise<string[]>;
  readonly documents: Documents<Timetable>;
  readonly documentStore: ObjectStore;
  readonly claims: RecordStore<Claims>;
  readonly sizes: CachedRecords<Sizes>;
  readonly disputes: DisputeStore;
  readonly contention: Contention;
}

export interface TimetableServices extends Services {
  readonly timetables: TimetableStores;
}
