import type { Context, S3EventRecord, SQSRecord } from 'aws-lambda';
import type { StoredRoute } from '../catalogue/catalogue.ts';
import { runSolverJob } from '../catalogue/solver-job.ts';
import { show } from '../common/input-error.ts';
import type { Attempt, Job } from '../common/job.ts';
import { keepNetwork } from '../network/upkeep.ts';
import type { Services } from '../sales/services.ts';
import { applyTimetable, catchUp, removeUnusedOfTimetables } from '../timetables/job.ts';
import { invoke } from './invocation.ts';
import { firstFormatJobIn, jobIn } from './job-queue.ts';
import type { WiredServices } from './wiring.ts';

/** Does one kind of job. It throws where another try may help. */
type Worker = (services: WiredServices, id: string, attempt: Attempt) => Promise<unknown>;

/** From the queue or, for jobs of version 1, from S3, whose test event has no records. */
interface SolverEvent {
  readonly Records?: readonly (SQSRecord | S3EventRecord)[];
}

export function solverHandler(
  services: WiredServices,
  refit?: (services: Services, stored: StoredRoute) => Promise<unknown>,
) {
  const WORKERS: Readonly<Record<string, Worker>> = {
    // Whatever changes a route has it solved, so this is where its timetable hears of it. Neither holds up the other.
    solve: (_, id, attempt) =>
      catchUp(services, id).finally(() =>
        runSolverJob(services, id, { ...attempt, refit: refit?.bind(null, services) }),
      ),
    timetable: applyTimetable,
    network: () => keepNetwork(services).then(() => removeUnusedOfTimetables(services)),
  };

  async function run({ kind, id }: Job, attemptId: string, context: Context): Promise<void> {
    if (!Object.hasOwn(WORKERS, kind)) throw new Error(`a job of the kind ${show(kind)} needs a newer Fareline`);
    await WORKERS[kind](services, id, { id: attemptId, remainingMs: context.getRemainingTimeInMillis() });
  }

  async function receive(message: SQSRecord, context: Context): Promise<void> {
    try {
      await run(jobIn(message.body), message.messageId, context);
    } catch (fault) {
      // Should this fail too, the job only comes back later.
      await services.jobQueue.retrySoon(message).catch(() => {});
      throw fault;
    }
  }

  return ({ Records = [] }: SolverEvent, context: Context): Promise<void> =>
    invoke(services, context, async () => {
      for (const record of Records) {
        const job = 's3' in record && firstFormatJobIn(record);
        if (job) await run(job, context.awsRequestId, context);
        else if ('body' in record) await receive(record, context);
      }
    });
}
