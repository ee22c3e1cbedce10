import { ChangeMessageVisibilityCommand, SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import type { S3EventRecord, SQSRecord } from 'aws-lambda';
import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import type { Job, JobQueue } from '../common/job.ts';
import { ENV, type Environment, PREFIXES, required } from './settings.ts';

/** Version 1 was an object in the bucket, whose event announced it. */
const FORMAT = 2;
const FIRST_SUFFIX = '.v1.job';
/** For all tries together, since a request is waiting, and a job that is lost is sent again. */
const SEND_MS = 10_000;
const RETRY_SECONDS = 60;

const messageSchema = z.object({ format: z.literal(FORMAT), kind: z.string(), id: z.string() });

export class SqsJobQueue implements JobQueue {
  constructor(
    private readonly sqs: SQSClient,
    private readonly env: Environment,
  ) {}

  async send({ kind, id }: Job): Promise<void> {
    const command = new SendMessageCommand({
      QueueUrl: required(this.env, ENV.queue),
      MessageBody: JSON.stringify({ format: FORMAT, kind, id }),
      // SQS serves the other groups first while one takes most of the time, as the night's solves do.
      MessageGroupId: kind,
    });
    await this.sqs.send(command, { abortSignal: AbortSignal.timeout(SEND_MS) });
  }

  /** Without this, a job that failed stays hidden for as long as the longest solve. */
  async retrySoon({ receiptHandle: ReceiptHandle }: SQSRecord): Promise<void> {
    const QueueUrl = required(this.env, ENV.queue);
    await this.sqs.send(
      new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout: RETRY_SECONDS }),
    );
  }
}

/** Throws for anything else, so that it ends among the dead letters. */
export function jobIn(body: string): Job {
  const { kind, id } = messageSchema.parse(JSON.parse(body));
  return { kind, id };
}

/** The job of version 1 that S3 announces, if it is one. Lambda may still hold such events after an upgrade. */
export function firstFormatJobIn({ eventName, s3 }: S3EventRecord): Job | undefined {
  // Keys come encoded as in a form.
  const key = new URLSearchParams(`key=${s3.object.key}`).get('key') ?? '';
  const isJob = eventName.includes('ObjectCreated') && key.startsWith(PREFIXES.jobs) && key.endsWith(FIRST_SUFFIX);
  const id = key.slice(PREFIXES.jobs.length, -FIRST_SUFFIX.length);
  return isJob && idSchema.safeParse(id).success ? { kind: 'solve', id } : undefined;
}
