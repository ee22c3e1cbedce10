import type { JobQueue } from '../common/job.ts';
import type { Log, Metrics } from '../common/telemetry.ts';
import type { RouteRecord, Work } from './record.ts';
import type { Records } from './records.ts';

/** A job that nobody has taken on by then is sent again. */
const START_MS = 60_000;

interface Parts {
  readonly records: Records;
  readonly queue: JobQueue;
  readonly now: () => number;
  readonly log: Log;
  readonly metrics: Metrics;
}

/** Gets the work in a route's record to the solver, whatever is lost on the way. */
export class Jobs {
  constructor(private readonly parts: Parts) {}

  /** Work to put in a record, before `send`. */
  newWork({ refit = false, faults = 0 }: Partial<Work> = {}): Work {
    return { refit, faults, dueAt: this.parts.now() + START_MS };
  }

  /** False if it failed. The work is on record already, and is then marked overdue for the next `chase`. */
  async send(id: string): Promise<boolean> {
    if (await this.trySend(id)) return true;
    // Should this fail too, the work falls due by itself.
    await this.parts.records
      .update(id, ({ work }) => (work && !work.runner ? { work: { ...work, dueAt: 0 } } : undefined))
      .catch(() => undefined);
    return false;
  }

  /** Sends a lost job again, or records that a solve was cut off. Never fails: whoever asks came for something else. */
  async chase(record: RouteRecord): Promise<RouteRecord> {
    const { records, now, log, metrics } = this.parts;
    if (!record.work || record.work.dueAt > now()) return record;
    try {
      let overdue: Work | undefined;
      const chased = await records.update(record.id, ({ work }) => {
        overdue = work && work.dueAt <= now() ? work : undefined;
        if (!overdue) return undefined;
        if (!overdue.runner) return { work: this.newWork(overdue) };
        return { work: undefined, error: 'the solver was cut off, for lack of time or memory; recompute to try again' };
      });
      if (overdue?.runner) {
        log.error('a solve was cut off', { route: record.id });
        metrics.count('failedSolves');
      } else if (overdue) await this.trySend(record.id);
      return chased ?? record;
    } catch (error) {
      log.warn('overdue work could not be chased', { route: record.id, error });
      return record;
    }
  }

  /** Has a table that is missing or damaged solved again: once, however many notice. */
  async reportLost(id: string, name: string): Promise<void> {
    let isFirst = false;
    await this.parts.records.update(id, ({ table, latest, work, error }) => {
      isFirst = table?.name === name && !table.lost;
      if (!table || !isFirst) return undefined;
      return {
        table: { ...table, lost: true },
        work: work && !work.runner ? work : this.newWork(),
        error: table.revision < latest.revision ? error : undefined,
      };
    });
    if (isFirst) await this.send(id);
  }

  /** Has a table of an earlier format solved anew, unless that is under way or has failed. It serves meanwhile. */
  async reportOutdated(id: string, name: string): Promise<void> {
    let isFirst = false;
    try {
      await this.parts.records.update(id, ({ table, work, error }) => {
        isFirst = table?.name === name && !work && error === undefined;
        return isFirst ? { work: this.newWork() } : undefined;
      });
      if (isFirst) await this.send(id);
    } catch (error) {
      this.parts.log.warn('an outdated table is left to the night', { route: id, error });
    }
  }

  private async trySend(id: string): Promise<boolean> {
    const { queue, log, metrics } = this.parts;
    try {
      await queue.send({ kind: 'solve', id });
      return true;
    } catch (error) {
      log.error('a job could not be sent', { route: id, error });
      metrics.count('faults');
      return false;
    }
  }
}
